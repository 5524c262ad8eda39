// Internal, simulation only: takes the rules' findings on their way to the tally, and words those
// that every family has: a broken least time, a glitch, and an unknown level.

`timescale 1ns/1ps
`default_nettype none

module led_findings #(
    parameter [0:0]      FATAL     = 1'b0,
    parameter [64*8-1:0] NAMES     = 0,  // as in led_host_pins
    parameter [7:0]      PER_CYCLE = 0
) ();

    localparam integer CLOCK = 0, DATA = 1, LATCH = 2;
    localparam [0:0]   ERROR = 1'b1, WARNING = 1'b0;
    localparam integer QUEUE_SIZE  = 32;  // more than one instant can give
    localparam integer MAX_SYMBOLS = 32;
    localparam real    PICOSECOND  = 0.001;
    localparam real    HALF_PS     = 0.0005;  // keeps a real's rounding from deciding a comparison

    led_tally #(.FATAL(FATAL)) tally ();

    // To report a finding, write `message` and then call `report`.
    reg [8*300-1:0] message = 0;

    // Findings wait in a queue for one process to publish them. If each check called `publish`, a
    // compiling simulator would copy all its code into every one. Behind the queue's places are those
    // of the held findings, which wait until later traffic shows whether they concern this chip.
    reg             stored_is_error [0:2*QUEUE_SIZE-1];
    reg [8*20-1:0]  stored_rule     [0:2*QUEUE_SIZE-1];
    real            stored_at_ns    [0:2*QUEUE_SIZE-1];
`ifdef VERILATOR
`begin_keywords "1800-2005"
    // As a vector, a message is copied word by word in every check, which doubles the C++.
    string          stored_message  [0:2*QUEUE_SIZE-1];
`end_keywords
`else
    reg [8*300-1:0] stored_message  [0:2*QUEUE_SIZE-1];
`endif
    integer         reported  = 0;
    integer         published = 0;
    integer         held      = 0;
    reg             hold_next = 1'b0;  // set this to hold back the next finding

    task report(input is_error, input [8*20-1:0] rule, input real at_ns);
        reg [5:0] place;
        begin
            place = hold_next ? QUEUE_SIZE[5:0] + held[5:0] : reported[5:0] % QUEUE_SIZE[5:0];
            stored_is_error[place] = is_error;
            stored_rule[place]     = rule;
            stored_at_ns[place]    = at_ns;
`ifdef VERILATOR
            stored_message[place] = $sformatf("%0s", message);
`else
            stored_message[place] = message;
`endif
            if (!hold_next)                 reported = reported + 1;
            else if (held < QUEUE_SIZE - 1) held     = held + 1;
            hold_next = 1'b0;
        end
    endtask

    task settle_held(input they_count);
        integer place;
        begin
            for (place = QUEUE_SIZE; they_count && place < QUEUE_SIZE + held; place = place + 1) begin
                $sformat(message, "%0s", stored_message[place]);
                report(stored_is_error[place], stored_rule[place], stored_at_ns[place]);
            end
            held = 0;
        end
    endtask

    reg [8*300-1:0] published_text;

    initial forever begin
        wait (published != reported) $sformat(published_text, "%0s", stored_message[published % QUEUE_SIZE]);
        tally.publish(stored_is_error[published % QUEUE_SIZE], stored_rule[published % QUEUE_SIZE],
                      time_text(stored_at_ns[published % QUEUE_SIZE]), published_text);
        published = published + 1;
    end

    // Returns a time in the largest unit that keeps it at 1 or above, exact to the picosecond.
    function [8*24-1:0] time_text(input real ns);
        real           ps;
        reg [8*24-1:0] text;
        begin
            ps = $floor(ns * 1000.0 + 0.5);
            if      (ps >= 1.0e12) $sformat(text, "%0.15g s", ps / 1.0e12);
            else if (ps >= 1.0e9)  $sformat(text, "%0.15g ms", ps / 1.0e9);
            else if (ps >= 1.0e6)  $sformat(text, "%0.15g us", ps / 1.0e6);
            else                   $sformat(text, "%0.15g ns", ps / 1.0e3);
            time_text = text;
        end
    endfunction

    function [63:0] name(input integer pin);
        name = NAMES[64*pin +: 64];
    endfunction

    // A fault that repeats on every clock is reported once in each frame or PWM cycle.
    integer      frames  = 0;
    integer      cycles  = 0;
    integer      symbols = 0;
    reg [8*10:0] reported_symbol [0:MAX_SYMBOLS-1];
    integer      reported_in     [0:MAX_SYMBOLS-1];

    reg bus_may_be_foreign = 1'b0;

    // Returns whether to report it. On a shared bus it also holds back a finding about the clock or
    // the data while those may be serving another chip.
    function is_new(input severity, input [8*10-1:0] symbol, input integer pin, input integer other);
        integer n, current;
        begin
            current = PER_CYCLE[pin] ? cycles : frames;
            n       = 0;
            while (n < symbols && reported_symbol[n] != {severity, symbol}) n = n + 1;
            is_new             = n == symbols || reported_in[n] != current;
            reported_symbol[n] = {severity, symbol};
            reported_in[n]     = current;
            if (n == symbols) symbols = symbols + 1;
            hold_next = is_new && bus_may_be_foreign && pin == CLOCK && other != LATCH;
        end
    endfunction

    // Each check holds the time since `since_ns` against a least time. A `verb` says how a pin moved.
    reg [8*80-1:0] event_text = 0;
    reg [8*80-1:0] fix_text   = 0;

    // The rules run a picosecond after the instant that they judge.
    function real elapsed(input real since_ns);
        elapsed = $realtime - PICOSECOND - since_ns;
    endfunction

    function is_broken(input severity, input [8*10-1:0] symbol, input integer pin,
                       input integer other, input real since_ns, input real least_ns);
        if (elapsed(since_ns) < least_ns - HALF_PS) is_broken = is_new(severity, symbol, pin, other);
        else                                        is_broken = 1'b0;
    endfunction

    task report_limit(input severity, input [8*20-1:0] rule, input [8*10-1:0] symbol,
                      input real least_ns);
        begin
            $sformat(message, "%0s (%0s: at least %0s). %0s", event_text, symbol,
                     time_text(least_ns), fix_text);
            report(severity, rule, $realtime - PICOSECOND);
        end
    endtask

    task check_period(input severity, input [8*10-1:0] symbol, input integer pin,
                      input real since_ns, input real least_ns);
        if (is_broken(severity, symbol, pin, pin, since_ns, least_ns)) begin
            $sformat(event_text, "%0s had a period of %0s", name(pin),
                     time_text(elapsed(since_ns)));
            fix_text = "The chip may miss clocks. Slow the clock down.";
            report_limit(severity, "clock-too-fast", symbol, least_ns);
        end
    endtask

    task check_width(input severity, input [8*10-1:0] symbol, input integer pin,
                     input [8*4-1:0] phase, input real since_ns, input real least_ns);
        if (is_broken(severity, symbol, pin, pin, since_ns, least_ns)) begin
            $sformat(event_text, "%0s was %0s for %0s", name(pin), phase,
                     time_text(elapsed(since_ns)));
            $sformat(fix_text, "The chip may miss the pulse. Keep it %0s for longer.", phase);
            report_limit(severity, "pulse-width", symbol, least_ns);
        end
    endtask

    // `taker` is rising now, and `pin` moved at `since_ns`.
    task check_setup(input [8*10-1:0] symbol, input integer pin, input [8*7-1:0] verb,
                     input integer taker, input real since_ns, input real least_ns);
        if (is_broken(ERROR, symbol, taker, pin, since_ns, least_ns)) begin
            $sformat(event_text, "%0s %0s %0s before %0s rose", name(pin), verb,
                     time_text(elapsed(since_ns)), name(taker));
            $sformat(fix_text, "Move %0s earlier, or %0s later.", name(pin), name(taker));
            report_limit(ERROR, "setup", symbol, least_ns);
        end
    endtask

    // `pin` is moving now, and `taker` moved at `since_ns`.
    task check_hold(input [8*10-1:0] symbol, input integer pin, input [8*7-1:0] verb,
                    input integer taker, input [8*7-1:0] taker_verb,
                    input real since_ns, input real least_ns);
        if (is_broken(ERROR, symbol, taker, pin, since_ns, least_ns)) begin
            $sformat(event_text, "%0s %0s %0s after %0s %0s", name(pin), verb,
                     time_text(elapsed(since_ns)), name(taker), taker_verb);
            if (pin == DATA) fix_text = "Change the data as the clock falls, as in SPI mode 0.";
            else             $sformat(fix_text, "Move %0s later.", name(pin));
            report_limit(ERROR, "hold", symbol, least_ns);
        end
    endtask

    // `pin` is moving now, while `other` is high, and should have waited for that to fall.
    task report_overlap(input [8*20-1:0] rule, input [8*10-1:0] symbol, input integer pin,
                        input [8*7-1:0] verb, input integer other, input real least_ns);
        if (is_new(ERROR, symbol, pin, other)) begin
            $sformat(event_text, "%0s %0s while %0s was high, and not after its fall",
                     name(pin), verb, name(other));
            $sformat(fix_text, "The latch may take the wrong bits. Lower %0s first.", name(other));
            report_limit(ERROR, rule, symbol, least_ns);
        end
    endtask

    task report_glitch(input integer pin, input real at_ns);
        if (is_new(WARNING, {16'd0, name(pin)}, pin, LATCH)) begin
            $sformat(message, "%0s has had a pulse of no width, %0s %0s", name(pin),
                     "which on a board is a glitch that the chip may take.",
                     "Drive the pin from a flip-flop, and not through a gate.");
            report(WARNING, "pulse-width", at_ns);
        end
    endtask

    task report_unknown(input integer pin, input [8*80-1:0] what, input real at_ns);
        begin
            $sformat(message, "%0s %0s (it must be 0 or 1). %0s", name(pin), what,
                     "Give it one driver, and give that an initial value or a reset.");
            report(ERROR, "unknown-level", at_ns);
        end
    endtask

    task report_unknown_sample(input integer pin, input integer taker);
        if (is_new(ERROR, {16'd0, name(pin)}, taker, pin)) begin
            $sformat(event_text, "was X or Z when %0s rose", name(taker));
            report_unknown(pin, event_text, $realtime - PICOSECOND);
        end
    endtask

endmodule

`default_nettype wire
