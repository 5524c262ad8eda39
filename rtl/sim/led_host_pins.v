// Internal, simulation only: hands the host's pins to a family's rules one instant at a time, and
// makes the checks that all families share: least times, the serial clock, and unknown levels.
//
// The pins arrive a picosecond late, when all their changes of that instant have settled. So no
// finding depends on the order in which a simulator runs the events of one time step. Within an
// instant the clock acts first, on the other pins' old levels.

`timescale 1ns/1ps
`default_nettype none

module led_host_pins #(
    parameter [0:0]      FATAL     = 1'b0,
    parameter integer    PINS      = 3,
    parameter [64*8-1:0] NAMES     = 0,     // pin n's name is NAMES[64*n +: 64]
    parameter [7:0]      SAMPLED   = 8'b10, // these may be X or Z until an edge takes them
    parameter [7:0]      PER_CYCLE = 0,     // these pins' faults repeat by PWM cycle, and not by frame
    parameter [0:0]      HAS_LATCH = 1'b1,  // pin 2 is a latch pin
    parameter [0:0]      HAS_CS    = 1'b0,  // the chip also ignores its clock while that is high
    parameter [0:0]      SHARES_BUS = 1'b0, // or what it shifts then may be meant for another chip
    // The serial clock's least times, and the datasheet's symbols for them.
    parameter real       PERIOD_NS = 0.0,
    parameter real       PHASE_NS  = 0.0,
    parameter real       SETUP_NS  = 0.0,
    parameter real       HOLD_NS   = 0.0,
    /* verilator lint_off WIDTH */  // a symbol may be shorter
    parameter [8*10-1:0] PERIOD    = "",
    parameter [8*10-1:0] HIGH      = "",
    parameter [8*10-1:0] LOW       = "",
    parameter [8*10-1:0] SETUP     = "",
    parameter [8*10-1:0] HOLD      = "",
    parameter [0:0]      PHASE_SEVERITY = 1'b1,
    parameter real       CHAIN_PERIOD_NS = 0.0,  // a longer one that only a chain needs, as a warning
    parameter [8*10-1:0] CHAIN_PERIOD    = ""
    /* verilator lint_on WIDTH */
) (
    input wire [PINS-1:0] pins  // pin 0 is the serial clock, and pin 1 its data
);

    localparam integer CLOCK = 0, DATA = 1, LATCH = 2;
    localparam [0:0]   ERROR = 1'b1, WARNING = 1'b0;
    localparam integer MAX_SYMBOLS = 32;
    localparam real    PICOSECOND  = 0.001;
    localparam real    HALF_PS     = 0.0005;  // keeps a real's rounding from deciding a comparison
    localparam real    LONG_AGO    = -1.0e30;
    localparam real    NEVER       = 1.0e30;

    localparam real SAFE_PERIOD_NS = (CHAIN_PERIOD_NS > PERIOD_NS ? CHAIN_PERIOD_NS : PERIOD_NS) - HALF_PS;
    localparam real SAFE_PHASE_NS  = PHASE_NS - HALF_PS;
    localparam real SAFE_SETUP_NS  = SETUP_NS - HALF_PS;
    localparam real SAFE_HOLD_NS   = HOLD_NS - HALF_PS;

    led_findings #(.FATAL(FATAL)) findings ();

    // The levels of time 0 do not count, as a two-state simulator starts every pin low.
    reg             past_time_0 = 1'b0;
    wire            started;
    wire [PINS-1:0] settled;

    initial #(PICOSECOND) past_time_0 = 1'b1;

    led_transport_delay #(.WIDTH(1 + PINS), .DELAY_NS(PICOSECOND)) settle (
        .d({past_time_0, pins}), .q({started, settled})
    );

    // Rising edges that the settled pins have yet to show. A pulse of no width never gets there.
    integer unsettled [CLOCK:LATCH];

    initial forever @(posedge pins[CLOCK]) unsettled[CLOCK] = unsettled[CLOCK] + 1;
    initial forever @(posedge pins[LATCH]) unsettled[LATCH] = unsettled[LATCH] + 1;

    /* verilator lint_off UNUSEDSIGNAL */  // no family's rules read all of these

    // The instant at which `next` has returned. Through X or Z a pin keeps its last level, and its
    // first level is no change.
    real           now_ns  = 0.0;
    reg [PINS-1:0] level   = 0;
    reg [PINS-1:0] changed = 0;
    reg [PINS-1:0] known   = 0;     // the pin is 0 or 1
    reg [PINS-1:0] driven  = 0;     // it has been 0 or 1
    reg            clocked = 1'b0;  // the chip took a rising clock
    reg            control = 1'b0;  // a pin other than the clock and the data has moved

    // The history of the clock and the data.
    real      rose_ns         = LONG_AGO;
    real      fell_ns         = LONG_AGO;
    real      period_ns       = 0.0;       // the one that the last rising clock ended
    real      data_ns         = LONG_AGO;
    real      data_flipped_ns = LONG_AGO;  // when the data last turned from known to unknown, or back
    real      latch_from_x_ns = LONG_AGO;
    reg [7:0] last_byte       = 8'd0;      // the bits of the last eight clocks

    /* verilator lint_on UNUSEDSIGNAL */

    // Icarus reads a word of an array five times as fast as a variable. So the code that runs for
    // every edge keeps to these, and leaves all that is rare to tasks that use the names above.
    localparam [2:0]   NOW = 0, LAG = 1, ROSE = 2, LONGEST = 3, SAFE_RISE = 4;
    localparam integer RAW = 0, LEVEL = 1, CHANGED = 2;
    localparam integer PASSED = 0, MAY_PASS = 1, BITS = 2, DONE = 3;
    real           edge_ns [NOW:SAFE_RISE];  // a rise from SAFE_RISE on breaks no limit
    reg [PINS-1:0] sample  [RAW:CHANGED];
    integer        tally   [PASSED:DONE];

    // Icarus 11 can lose a store to a constant index of a real array, unless the same statement reads
    // an array. That is why LAG is a word of the array, and why other values go through this task.
    task set_edge(input [2:0] index, input real ns);
        edge_ns[index] = ns;
    endtask

    task await_first_levels;
        begin
            wait (started) now_ns = $realtime - PICOSECOND;
            set_edge(LAG, PICOSECOND);
            set_edge(ROSE, LONG_AGO);
            set_edge(SAFE_RISE, NEVER);
            sample[LEVEL] = 0;
            tally[PASSED] = 0;
            tally[BITS]   = 0;
            take_all_pins;
            changed = 0;
        end
    endtask

    // Waits for a rising clock that the chip takes, for a move of any pin but the clock and the data,
    // or with `stop_for_data` for the data too. To save time, it first passes over up to `clocks`
    // clocks whose period is at most `longest_ns`. `take_passed_clocks` then gives their number.
    task next(input integer clocks, input real longest_ns, input stop_for_data);
        begin
            set_edge(LONGEST, longest_ns);
            {clocked, control} = 2'b00;
            tally[DONE]     = 0;
            tally[MAY_PASS] = clocks;
            while (tally[DONE] == 0) begin
                @(settled) edge_ns[NOW] = $realtime - edge_ns[LAG];
                now_ns          = edge_ns[NOW];
                sample[CHANGED] = settled ^ sample[RAW];
                case (sample[CHANGED])
                    1, 2, 3: begin  // only the clock and the data have moved, and no pin is X or Z
                        sample[RAW]   = sample[RAW] ^ sample[CHANGED];
                        sample[LEVEL] = sample[RAW];
                    end
                    default: take_all_pins;
                endcase

                if (sample[CHANGED][CLOCK]) begin
                    if (HAS_CS ? sample[LEVEL][LATCH] != sample[CHANGED][LATCH] : 1'b0) begin
                        // The clock is another chip's.
                        if (sample[LEVEL][CLOCK]) unsettled[CLOCK] = unsettled[CLOCK] - 1;
                    end else if (sample[LEVEL][CLOCK]) begin
                        if (edge_ns[NOW] < edge_ns[SAFE_RISE]) check_rise;
                        else edge_ns[SAFE_RISE] = edge_ns[NOW] + SAFE_PERIOD_NS;
                        if (tally[PASSED] < tally[MAY_PASS] && edge_ns[NOW] - edge_ns[ROSE] <= edge_ns[LONGEST])
                            tally[PASSED] = tally[PASSED] + 1;
                        else
                            {clocked, tally[DONE]} = {1'b1, 32'd1};
                        period_ns        = edge_ns[NOW] - edge_ns[ROSE];
                        edge_ns[ROSE]    = edge_ns[NOW];
                        rose_ns          = edge_ns[NOW];
                        unsettled[CLOCK] = unsettled[CLOCK] - 1;
                        if (!HAS_LATCH)
                            tally[BITS] = {tally[BITS][30:0], sample[LEVEL][DATA] ^ sample[CHANGED][DATA]};
                    end else begin
                        if (edge_ns[NOW] - edge_ns[ROSE] < SAFE_PHASE_NS)
                            check_width(PHASE_SEVERITY, HIGH, CLOCK, "high", rose_ns, PHASE_NS);
                        if (edge_ns[SAFE_RISE] < edge_ns[NOW] + SAFE_PHASE_NS)
                            edge_ns[SAFE_RISE] = edge_ns[NOW] + SAFE_PHASE_NS;
                        fell_ns = edge_ns[NOW];
                    end
                end
                if (sample[CHANGED][DATA]) begin
                    if (edge_ns[NOW] - edge_ns[ROSE] < SAFE_HOLD_NS)
                        check_hold(HOLD, DATA, "changed", CLOCK, "rose", rose_ns, HOLD_NS);
                    if (edge_ns[SAFE_RISE] < edge_ns[NOW] + SAFE_SETUP_NS)
                        edge_ns[SAFE_RISE] = edge_ns[NOW] + SAFE_SETUP_NS;
                    data_ns = edge_ns[NOW];
                    if (stop_for_data) {control, tally[DONE]} = {1'b1, 32'd1};
                end
            end
            {level, changed, last_byte} = {sample[LEVEL], sample[CHANGED], tally[BITS][7:0]};
        end
    endtask

    task take_passed_clocks(inout integer count);
        begin
            count           = count + tally[PASSED];
            tally[MAY_PASS] = tally[MAY_PASS] - tally[PASSED];
            tally[PASSED]   = 0;
        end
    endtask

    task check_rise;
        begin
            if (now_ns - rose_ns < PERIOD_NS - HALF_PS) check_period(ERROR, PERIOD, CLOCK, rose_ns, PERIOD_NS);
            else check_period(WARNING, CHAIN_PERIOD, CLOCK, rose_ns, CHAIN_PERIOD_NS);
            check_width(PHASE_SEVERITY, LOW, CLOCK, "low", fell_ns, PHASE_NS);
            check_setup(SETUP, DATA, "changed", CLOCK, data_ns, SETUP_NS);
            if (known[DATA] == (data_flipped_ns == now_ns)) report_unknown_sample(DATA, CLOCK);
            set_edge(SAFE_RISE, known[DATA] ? now_ns + SAFE_PERIOD_NS : NEVER);
        end
    endtask

    task take_all_pins;
        integer pin;
        reg     is_known;
        begin
            level = sample[LEVEL];
            if (&known && (settled ^ settled) === 0) begin
                changed = settled ^ level;
                level   = settled;
            end else for (pin = 0; pin < PINS; pin = pin + 1) begin
                is_known     = settled[pin] === 1'b0 || settled[pin] === 1'b1;
                changed[pin] = is_known && driven[pin] && settled[pin] != level[pin];
                if (!driven[pin] && settled[pin] === 1'b1 && sample[RAW][pin] !== 1'bz) take_first_high(pin);
                if (is_known != known[pin]) begin
                    // To turn valid or invalid is a change for a setup or hold time.
                    if (SAMPLED[pin])   changed[pin] = 1'b1;
                    else if (!is_known) report_unknown(pin, "went to X or Z");
                    if (pin <= LATCH) unsettled[pin] = changed[pin] && settled[pin] === 1'b1 ? 1 : 0;
                    if (pin == DATA) data_flipped_ns = now_ns;
                    set_edge(SAFE_RISE, NEVER);
                end
                known[pin] = is_known;
                if (is_known) {driven[pin], level[pin]} = {1'b1, settled[pin]};
            end
            sample[RAW]     = settled;
            sample[LEVEL]   = level;
            sample[CHANGED] = changed;
            tally[MAY_PASS] = 0;
            tally[DONE]     = 1;
            control         = 1'b1;
        end
    endtask

    // A pin that starts high has no edge. But if it goes from X to 1 inside a frame, the host meant one.
    task take_first_high(input integer pin);
        if (pin == CLOCK && known[DATA] && (!HAS_LATCH || (known[LATCH] && !level[LATCH]))) begin
            changed[CLOCK] = 1'b1;
            $sformat(findings.message, "%0s first rose from X (it must rise from 0). %0s", name(CLOCK),
                     "An FPGA gives that clock, and this chip misses it. Give the pin an initial value.");
            report(WARNING, "unknown-level");
        end else if (pin == LATCH) begin
            latch_from_x_ns = now_ns;
        end
    endtask

    // `bits` is how many clocks have come, of which a design may give a few while it is in reset.
    task check_first_latch(input integer bits);
        if (latch_from_x_ns == now_ns && bits >= 16) report_unknown(LATCH, "first rose from X, and latched nothing");
    endtask

    function [63:0] name(input integer pin);
        name = NAMES[64*pin +: 64];
    endfunction

    // A fault that repeats on every clock is reported once in each frame or PWM cycle.
    integer      frames  = 0;
    integer      cycles  = 0;
    integer      symbols = 0;
    reg [8*10:0] reported_symbol [0:MAX_SYMBOLS-1];
    integer      reported_in     [0:MAX_SYMBOLS-1];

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
            findings.hold_next = is_new && SHARES_BUS && pin == CLOCK && other != LATCH
                                 && sample[LEVEL][LATCH] != sample[CHANGED][LATCH];
        end
    endfunction

    // Reports `findings.message` for the present instant.
    task report(input severity, input [8*20-1:0] rule);
        findings.report(severity, rule, now_ns);
    endtask

    // On a shared bus, a fault in another chip's traffic must not hide one in the frame after it.
    task latch_fell;
        frames = frames + 1;
    endtask

    task end_frame;
        begin
            // A clock that is rising at this moment is still on its way, and is no glitch.
            if (unsettled[CLOCK] > (pins[CLOCK] === 1'b1 && !sample[LEVEL][CLOCK] ? 1 : 0)) begin
                report_glitch(CLOCK);
                unsettled[CLOCK] = 0;
            end
            if (HAS_LATCH && unsettled[LATCH] > 1) report_glitch(LATCH);
            unsettled[LATCH] = 0;
            frames            = frames + 1;
        end
    endtask

    // Each check holds the time since `since_ns` against a least time. A `verb` says how a pin moved.
    reg [8*80-1:0] event_text = 0;
    reg [8*80-1:0] fix_text   = 0;

    function is_broken(input severity, input [8*10-1:0] symbol, input integer pin,
                       input integer other, input real since_ns, input real least_ns);
        if (now_ns - since_ns < least_ns - HALF_PS) is_broken = is_new(severity, symbol, pin, other);
        else                                        is_broken = 1'b0;
    endfunction

    task report_limit(input severity, input [8*20-1:0] rule, input [8*10-1:0] symbol,
                      input real least_ns);
        begin
            $sformat(findings.message, "%0s (%0s: at least %0s). %0s", event_text, symbol,
                     findings.time_text(least_ns), fix_text);
            report(severity, rule);
        end
    endtask

    task check_period(input severity, input [8*10-1:0] symbol, input integer pin,
                      input real since_ns, input real least_ns);
        if (is_broken(severity, symbol, pin, pin, since_ns, least_ns)) begin
            $sformat(event_text, "%0s had a period of %0s", name(pin),
                     findings.time_text(now_ns - since_ns));
            fix_text = "The chip may miss clocks. Slow the clock down.";
            report_limit(severity, "clock-too-fast", symbol, least_ns);
        end
    endtask

    task check_width(input severity, input [8*10-1:0] symbol, input integer pin,
                     input [8*4-1:0] phase, input real since_ns, input real least_ns);
        if (is_broken(severity, symbol, pin, pin, since_ns, least_ns)) begin
            $sformat(event_text, "%0s was %0s for %0s", name(pin), phase,
                     findings.time_text(now_ns - since_ns));
            $sformat(fix_text, "The chip may miss the pulse. Keep it %0s for longer.", phase);
            report_limit(severity, "pulse-width", symbol, least_ns);
        end
    endtask

    // `taker` is rising now, and `pin` moved at `since_ns`.
    task check_setup(input [8*10-1:0] symbol, input integer pin, input [8*7-1:0] verb,
                     input integer taker, input real since_ns, input real least_ns);
        if (is_broken(ERROR, symbol, taker, pin, since_ns, least_ns)) begin
            $sformat(event_text, "%0s %0s %0s before %0s rose", name(pin), verb,
                     findings.time_text(now_ns - since_ns), name(taker));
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
                     findings.time_text(now_ns - since_ns), name(taker), taker_verb);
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

    task report_glitch(input integer pin);
        if (is_new(WARNING, {16'd0, name(pin)}, pin, LATCH)) begin
            $sformat(findings.message, "%0s has had a pulse of no width, %0s %0s", name(pin),
                     "which on a board is a glitch that the chip may take.",
                     "Drive the pin from a flip-flop, and not through a gate.");
            report(WARNING, "pulse-width");
        end
    endtask

    task report_unknown(input integer pin, input [8*80-1:0] what);
        begin
            $sformat(findings.message, "%0s %0s (it must be 0 or 1). %0s", name(pin), what,
                     "Give it one driver, and give that an initial value or a reset.");
            report(ERROR, "unknown-level");
        end
    endtask

    task report_unknown_sample(input integer pin, input integer taker);
        if (is_new(ERROR, {16'd0, name(pin)}, taker, pin)) begin
            $sformat(event_text, "was X or Z when %0s rose", name(taker));
            report_unknown(pin, event_text);
        end
    endtask

    // A pin may be X or Z while a design comes out of reset, so the rules say when that time is over.
    reg [PINS-1:0] reported_undriven = 0;

    /* verilator lint_off UNUSEDSIGNAL */  // only a chip with GSCLK asks
    wire awaits_a_level = |(~driven & ~reported_undriven & ~SAMPLED[PINS-1:0]);
    /* verilator lint_on UNUSEDSIGNAL */

    task check_driven;
        integer pin;
        for (pin = 0; pin < PINS; pin = pin + 1) begin
            if (!SAMPLED[pin] && !driven[pin] && !reported_undriven[pin]) begin
                reported_undriven[pin] = 1'b1;
                report_unknown(pin, "has been X or Z from the start");
            end
        end
    endtask

endmodule

`default_nettype wire
