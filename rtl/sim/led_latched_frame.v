// Internal, simulation only: counts the clocks between two latches, and judges their number.
//
// Each `judge` task leaves what it finds in `rule` and the variables beside it, for its owner to report.

`timescale 1ns/1ps
`default_nettype none

module led_latched_frame #(
    parameter integer DEVICES = 1,
    parameter [0:0]   LONE    = 1'b0  // one chip, in a chain of any length
) ();

    localparam real    APART      = 1.25;  // a clock stands apart if the next wait is this much shorter
    localparam integer DUMMY_BITS = 8;     // working drivers send a dummy byte after a latch

    integer bits    = 0;  // since the last latch
    integer latches = 0;

    // A shared bus serves other chips while the latch pin is high. `while_high` counts the clocks
    // ahead of the pin's fall, and `foreign` is as many of them as `set_foreign_bits` finds not ours.
    integer while_high = 0;
    integer foreign    = 0;
    reg     began_high = 1'b1;  // the last frame's own bits began with the pin high

    // Waits between rising clocks, each named for the clock that ends it.
    real second_wait_ns       = 0.0;
    real third_wait_ns        = 0.0;
    real first_own_wait_ns    = 0.0;  // these three count from the latch pin's fall
    real second_own_wait_ns   = 0.0;
    real third_own_wait_ns    = 0.0;
    real longest_wait_ns      = 0.0;  // in this frame, from the third clock on
    real next_longest_wait_ns = 0.0;  // and the longest before that one came
    real usual_wait_ns        = 0.0;  // the longest in any latched frame

    reg [8*20-1:0]  rule     = 0;  // or 0 if there is no finding
    reg             is_error = 1'b0;
    real            found_ns = 0.0;
    reg [8*300-1:0] text     = 0;

    task find(input severity, input [8*20-1:0] broken_rule, input real at_ns);
        begin
            {is_error, rule} = {severity, broken_rule};
            found_ns         = at_ns;
        end
    endtask

    task count_clock(input real wait_ns);
        begin
            bits = bits + 1;
            if (bits <= while_high + 3) begin
                if (bits == 2)              second_wait_ns     = wait_ns;
                if (bits == 3)              third_wait_ns      = wait_ns;
                if (bits == while_high + 1) first_own_wait_ns  = wait_ns;
                if (bits == while_high + 2) second_own_wait_ns = wait_ns;
                if (bits == while_high + 3) third_own_wait_ns  = wait_ns;
            end
            if (bits > 2 && wait_ns > longest_wait_ns) begin
                next_longest_wait_ns = longest_wait_ns;
                longest_wait_ns      = wait_ns;
            end
        end
    endtask

    // How many more clocks need only be added to `bits`, if none has a longer wait than those so far.
    function integer plain_clocks(input integer so_far);
        plain_clocks = so_far < while_high + 3 ? 0 : 32'h7FFF_FFFF;
    endfunction

    // `last_wait_ns` is the wait ahead of the frame's last clock.
    function last_clock_is_apart(input real last_wait_ns);
        last_clock_is_apart = last_wait_ns >= longest_wait_ns && last_wait_ns > 2.0 * next_longest_wait_ns
                              && last_wait_ns > 2.0 * second_wait_ns;
    endfunction

    // A clock in the very instant of the fall is the first of our own.
    task latch_fell(input with_a_clock);
        while_high = with_a_clock ? bits - 1 : bits;
    endtask

    // The length that a frame of `count` bits should have. A lone chip takes the nearest chain's.
    function integer right_length(input integer count, input integer section);
        if (!LONE)                 right_length = section * DEVICES;
        else if (count <= section) right_length = section;
        else                       right_length = count - count % section;
    endfunction

    // A host may also lower the pin anywhere inside its own frame, so the bits after the fall must
    // be whole sections, or follow a pause.
    task set_foreign_bits(input integer section);
        integer own;
        reg     after_a_pause;
        begin
            own           = bits - while_high;
            after_a_pause = bits % section != 0 && first_own_wait_ns >= APART * second_own_wait_ns;
            if (!LONE && bits == section * DEVICES)                    foreign = 0;
            else if (own > 1 && (own % section == 0 || after_a_pause)) foreign = while_high;
            else                                                       foreign = 0;
            began_high = while_high > foreign;
        end
    endtask

    // Judges the last `count` bits as a frame with `section` bits for each device.
    task judge(input integer count, input integer section, input real now_ns);
        integer expected;
        reg     has_spare_clock;
        begin
            expected        = right_length(count, section);
            has_spare_clock = count == expected + 1 && count == bits - foreign && latches != 0
                              && (foreign == 0 ? second_wait_ns >= APART * third_wait_ns
                                               : second_own_wait_ns >= APART * third_own_wait_ns);
            if (count == expected || has_spare_clock) find(1'b0, 0, now_ns);
            else if (count == 0)                      find(1'b0, "empty-latch", now_ns);
            else if (count < expected)                find(1'b1, "frame-short", now_ns);
            else                                      find(1'b0, "frame-long", now_ns);

            if (rule == 0) begin
                text = 0;
            end else if (count == 0) begin
                $sformat(text, "The latch came after 0 of %0d bits, so the chip takes %0s", expected,
                         "what its shift register holds. Latch once after each frame.");
            end else if (LONE) begin
                $sformat(text, "The frame has %0d bits, and each device takes %0d. %0s", count, section,
                         "That fits no chain. Send exactly that many for each device.");
            end else begin
                $sformat(text, "The frame has %0d bits, and a chain of %0d takes %0d. %0s", count,
                         DEVICES, expected, "Send exactly that many, or correct DEVICES.");
            end
        end
    endtask

    task start_over(input real latch_wait_ns);
        begin
            if (bits != 0 && latch_wait_ns > usual_wait_ns) usual_wait_ns = latch_wait_ns;
            if (longest_wait_ns > usual_wait_ns) usual_wait_ns = longest_wait_ns;
            longest_wait_ns = 0.0;
            latches         = latches + 1;
            bits            = 0;
            while_high      = 0;
        end
    endtask

    // A run may end in mid-frame, so bits that are left are a finding only if their latch is overdue.
    // The first `lead_in` of them are no part of the frame.
    task judge_unlatched(input latch_is_high, input integer lead_in, input integer section,
                         input real now_ns, input real last_clock_ns, input real last_wait_ns);
        integer count;
        reg     has_stopped, is_overfull, is_overdue;
        begin
            count = began_high ? bits : latch_is_high ? 0 : bits - while_high;
            if (count > bits - lead_in) count = bits - lead_in;
            has_stopped = count > 1 && now_ns - last_clock_ns > 2.0 * usual_wait_ns
                          && now_ns - last_clock_ns > 2.0 * last_wait_ns;
            is_overfull = !LONE && count > section * DEVICES + DUMMY_BITS;
            is_overdue  = count != 0 && (latches == 0 || has_stopped || is_overfull);
            find(1'b0, is_overdue ? "never-latched" : 0, now_ns);
            $sformat(text, "%0d bits were sent and not latched, so the LEDs do not show them. %0s",
                     count, "Raise the latch pin after the last bit.");
        end
    endtask

endmodule

`default_nettype wire
