// Internal, simulation only: judges the frames of the AS1121's family: their length, the changes of
// MODE inside them, and TI's extra clock.
//
// Each `judge_` task leaves what it finds in `frame`, for as1121_rules to report.

`timescale 1ns/1ps
`default_nettype none

module as1121_frames #(
    parameter [0:0]   IS_TLC  = 1'b0,
    parameter integer DEVICES = 1,
    parameter [0:0]   LONE    = 1'b0  // one chip, in a chain of any length
) ();

    localparam [0:0]   ERROR = 1'b1, WARNING = 1'b0;
    localparam integer MAX_CHANGES = 8;  // as many as are remembered in one frame

    led_latched_frame #(.DEVICES(DEVICES), .LONE(LONE)) frame ();

    reg     dc_mode          = 1'b0;
    integer section          = 192;   // a device's bits in that mode
    reg     after_greyscale  = 1'b0;  // the last latch was of greyscale
    reg     holds_status     = 1'b0;  // an ams chip's shift register has the status word
    reg     owes_extra_clock = 1'b0;
    real    owed_since_ns    = 0.0;

    // The changes of MODE inside this frame: when, and after how many bits.
    integer changes = 0;
    integer change_bits [0:MAX_CHANGES-1];
    real    change_ns   [0:MAX_CHANGES-1];

    task set_mode(input level, input real now_ns);
        if (level != dc_mode) begin
            dc_mode          = level;
            section          = level ? 96 : 192;
            owes_extra_clock = 1'b0;
            if (changes != 0 && change_bits[changes-1] == frame.bits) begin
                // A pulse between two clocks does no harm, and reads the thermal warning on XERR.
                changes = changes - 1;
            end else if (frame.bits != 0 && changes < MAX_CHANGES) begin
                change_bits[changes] = frame.bits;
                change_ns[changes]   = now_ns;
                changes              = changes + 1;
            end
        end
    endtask

    // TLC5940 section 8.4.3. Some drivers give that clock only as the next frame begins, so it is
    // missing once that frame has come without it.
    task judge_extra_clock(input real now_ns);
        begin
            frame.find(WARNING, 0, owed_since_ns);
            if (owes_extra_clock && frame.bits == frame.right_length(frame.bits, section)) begin
                frame.rule = "extra-clock";
                $sformat(frame.text, "%0s %0s",
                     "The first greyscale latch after dot correction got no 193rd clock.",
                     "Pulse SCLK once after XLAT falls.");
            end
            owes_extra_clock = IS_TLC && !dc_mode && frame.latches != 0 && !after_greyscale;
            owed_since_ns    = now_ns;
        end
    endtask

    // `last_wait_ns` is the wait ahead of the frame's last clock.
    task judge_latch(input real now_ns, input real last_wait_ns);
        integer first, bits, lead_in;
        reg     is_harmless;
        begin
            first = 0;
            while (first < changes && change_bits[first] <= frame.foreign) first = first + 1;
            bits    = frame.bits - frame.foreign;
            lead_in = first < changes ? change_bits[first] - frame.foreign : 0;

            // Ahead of MODE's change there may be a spare clock, or clocks that read the status.
            if (changes - first != 1 || lead_in == bits) is_harmless = first == changes;
            else if (lead_in == 1) is_harmless = bits != frame.right_length(bits, section);
            else is_harmless = after_greyscale && dc_mode && bits - lead_in >= frame.right_length(0, section);

            if (is_harmless) judge_length(bits - lead_in, now_ns, last_wait_ns);
            else             find_mode_change(change_ns[first], lead_in);

            holds_status    = !IS_TLC && (!dc_mode || (holds_status && bits == 0));
            after_greyscale = !dc_mode;
            changes         = 0;
        end
    endtask

    task judge_length(input integer bits, input real now_ns, input real last_wait_ns);
        begin
            frame.judge(bits, section, now_ns);
            // A second latch moves the status word into the greyscale register.
            if (bits == 0 && holds_status && !dc_mode) frame.is_error = ERROR;
            // Excess bits are harmless only if the frame follows them. These two lengths show that it
            // does not: greyscale with MODE high, and values that each fill a byte or a word.
            if (!LONE && (3 * bits == 4 * section * DEVICES || bits == 192 * DEVICES)) frame.is_error = ERROR;
            // TI's charts have one clock more than the frame, but not at its end.
            if (IS_TLC && (!dc_mode || after_greyscale) && bits == frame.right_length(bits, section) + 1) begin
                frame.find(WARNING, frame.last_clock_is_apart(last_wait_ns) ? "extra-clock" : 0, now_ns);
                $sformat(frame.text, "%0s %0s",
                     "A lone SCLK pulse ahead of the latch shifts the frame a bit too far.",
                     "Give it after XLAT falls.");
            end
        end
    endtask

    task find_mode_change(input real at_ns, input integer bits);
        begin
            frame.find(ERROR, "mode-change", at_ns);
            $sformat(frame.text,
                     "The mode changed after bit %0d of a frame (it must wait for the latch). %0s",
                     bits, "Set it before the first clock, and hold it until the latch is over.");
        end
    endtask

    task judge_last_mode_change;
        begin
            frame.rule = 0;
            if (changes > 1 || (changes == 1 && change_bits[0] > 1 && !(after_greyscale && dc_mode))) begin
                find_mode_change(change_ns[0], change_bits[0]);
                changes = 0;
            end
        end
    endtask

endmodule

`default_nettype wire
