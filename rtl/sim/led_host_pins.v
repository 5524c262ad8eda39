// Internal, simulation only: hands the host's pins to a family's rules one instant at a time, and
// makes the checks that all families share: least times, the serial clock, and unknown levels.
//
// The pins arrive a picosecond late, when all their changes of that instant have settled. So no
// finding depends on the order in which a simulator runs the events of one time step. Within an
// instant the clock acts first, on the other pins' old levels.

`timescale 1ns/1ps
`default_nettype none

module led_host_pins #(
    parameter [0:0]      FATAL      = 1'b0,
    parameter integer    PINS       = 3,
    parameter [64*8-1:0] NAMES      = 0,      // pin n's name is NAMES[64*n +: 64]
    parameter [7:0]      SAMPLED    = 8'b10,  // these may be X or Z until an edge takes them
    parameter [7:0]      PER_CYCLE  = 0,      // these pins' faults repeat by PWM cycle, and not by frame
    parameter [0:0]      HAS_LATCH  = 1'b1,   // pin 2 is a latch pin
    parameter [0:0]      HAS_CS     = 1'b0,   // the chip ignores its clock while that pin is high
    parameter [0:0]      SHARES_BUS = 1'b0,   // what it shifts then may be meant for another chip

    // The serial clock's least times, and the datasheet's symbols for them.
    parameter real       PERIOD_NS       = 0.0,
    parameter real       CHAIN_PERIOD_NS = 0.0,   // a longer one that a chain needs, which only warns
    parameter real       PHASE_NS        = 0.0,
    parameter [0:0]      PHASE_IS_ERROR  = 1'b1,
    parameter real       SETUP_NS        = 0.0,
    parameter real       HOLD_NS         = 0.0,
    /* verilator lint_off WIDTH */  // a symbol may be shorter
    parameter [8*10-1:0] PERIOD          = "",
    parameter [8*10-1:0] CHAIN_PERIOD    = "",
    parameter [8*10-1:0] HIGH            = "",
    parameter [8*10-1:0] LOW             = "",
    parameter [8*10-1:0] SETUP           = "",
    parameter [8*10-1:0] HOLD            = ""
    /* verilator lint_on WIDTH */
) (
    input wire [PINS-1:0] pins  // pin 0 is the serial clock, and pin 1 its data
);

    localparam integer CLOCK = 0, DATA = 1, LATCH = 2;
    localparam [0:0]   ERROR = 1'b1, WARNING = 1'b0;
    localparam real    PICOSECOND = 0.001;
    localparam real    HALF_PS    = 0.0005;  // keeps a real's rounding from deciding a comparison
    localparam real    LONG_AGO   = -1.0e30;
    localparam real    NEVER      = 1.0e30;

    localparam real SAFE_PERIOD_NS = (CHAIN_PERIOD_NS > PERIOD_NS ? CHAIN_PERIOD_NS : PERIOD_NS) - HALF_PS;
    localparam real SAFE_PHASE_NS  = PHASE_NS - HALF_PS;
    localparam real SAFE_SETUP_NS  = SETUP_NS - HALF_PS;
    localparam real SAFE_HOLD_NS   = HOLD_NS - HALF_PS;

    led_findings #(.FATAL(FATAL), .NAMES(NAMES), .PER_CYCLE(PER_CYCLE)) findings ();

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

    // Icarus reads a word of an array several times as fast as a variable. So the code that runs for
    // every edge keeps to these, and leaves all that is rare to tasks that use the names above.
    localparam [2:0]   NOW = 0, LAG = 1, ROSE = 2;
    localparam [2:0]   LONGEST   = 3;  // the longest period that `next` may pass over
    localparam [2:0]   SAFE_RISE = 4;  // a rising clock from then on breaks no limit
    localparam integer RAW = 0, LEVEL = 1, CHANGED = 2;  // RAW has X and Z
    localparam integer PASSED = 0, MAY_PASS = 1, BITS = 2, DONE = 3;

    real           edge_ns [NOW:SAFE_RISE];
    reg [PINS-1:0] sample  [RAW:CHANGED];
    integer        counter [PASSED:DONE];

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
            sample[LEVEL]   = 0;
            counter[PASSED] = 0;
            counter[BITS]   = 0;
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
            counter[DONE]      = 0;
            counter[MAY_PASS]  = clocks;
            if (SHARES_BUS) findings.bus_may_be_foreign = level[LATCH];
            while (counter[DONE] == 0) begin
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
                        if (counter[PASSED] < counter[MAY_PASS]
                            && edge_ns[NOW] - edge_ns[ROSE] <= edge_ns[LONGEST])
                            counter[PASSED] = counter[PASSED] + 1;
                        else
                            {clocked, counter[DONE]} = {1'b1, 32'd1};
                        period_ns        = edge_ns[NOW] - edge_ns[ROSE];
                        edge_ns[ROSE]    = edge_ns[NOW];
                        rose_ns          = edge_ns[NOW];
                        unsettled[CLOCK] = unsettled[CLOCK] - 1;
                        if (!HAS_LATCH)
                            counter[BITS] = {counter[BITS][30:0], sample[LEVEL][DATA] ^ sample[CHANGED][DATA]};
                    end else begin
                        if (edge_ns[NOW] - edge_ns[ROSE] < SAFE_PHASE_NS)
                            findings.check_width(PHASE_IS_ERROR, HIGH, CLOCK, "high", rose_ns, PHASE_NS);
                        if (edge_ns[SAFE_RISE] < edge_ns[NOW] + SAFE_PHASE_NS)
                            edge_ns[SAFE_RISE] = edge_ns[NOW] + SAFE_PHASE_NS;
                        fell_ns = edge_ns[NOW];
                    end
                end
                if (sample[CHANGED][DATA]) begin
                    if (edge_ns[NOW] - edge_ns[ROSE] < SAFE_HOLD_NS)
                        findings.check_hold(HOLD, DATA, "changed", CLOCK, "rose", rose_ns, HOLD_NS);
                    if (edge_ns[SAFE_RISE] < edge_ns[NOW] + SAFE_SETUP_NS)
                        edge_ns[SAFE_RISE] = edge_ns[NOW] + SAFE_SETUP_NS;
                    data_ns = edge_ns[NOW];
                    if (stop_for_data) {control, counter[DONE]} = {1'b1, 32'd1};
                end
            end
            {level, changed, last_byte} = {sample[LEVEL], sample[CHANGED], counter[BITS][7:0]};
        end
    endtask

    task take_passed_clocks(inout integer count);
        begin
            count             = count + counter[PASSED];
            counter[MAY_PASS] = counter[MAY_PASS] - counter[PASSED];
            counter[PASSED]   = 0;
        end
    endtask

    task check_rise;
        begin
            if (now_ns - rose_ns < PERIOD_NS - HALF_PS)
                findings.check_period(ERROR, PERIOD, CLOCK, rose_ns, PERIOD_NS);
            else
                findings.check_period(WARNING, CHAIN_PERIOD, CLOCK, rose_ns, CHAIN_PERIOD_NS);
            findings.check_width(PHASE_IS_ERROR, LOW, CLOCK, "low", fell_ns, PHASE_NS);
            findings.check_setup(SETUP, DATA, "changed", CLOCK, data_ns, SETUP_NS);
            // The clock takes the data as it was before this instant.
            if (known[DATA] == (data_flipped_ns == now_ns))
                findings.report_unknown_sample(DATA, CLOCK);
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
                    else if (!is_known) findings.report_unknown(pin, "went to X or Z", now_ns);
                    if (pin <= LATCH) unsettled[pin] = changed[pin] && settled[pin] === 1'b1 ? 1 : 0;
                    if (pin == DATA) data_flipped_ns = now_ns;
                    set_edge(SAFE_RISE, NEVER);
                end
                known[pin] = is_known;
                if (is_known) {driven[pin], level[pin]} = {1'b1, settled[pin]};
            end
            sample[RAW]       = settled;
            sample[LEVEL]     = level;
            sample[CHANGED]   = changed;
            counter[MAY_PASS] = 0;
            counter[DONE]     = 1;
            control           = 1'b1;
        end
    endtask

    // A pin that starts high has no edge. But if it goes from X to 1 inside a frame, the host meant one.
    task take_first_high(input integer pin);
        if (pin == CLOCK && known[DATA] && (!HAS_LATCH || (known[LATCH] && !level[LATCH]))) begin
            changed[CLOCK] = 1'b1;
            $sformat(findings.message,
                     "%0s first rose from X (it must rise from 0). %0s", findings.name(CLOCK),
                     "An FPGA gives that clock, and this chip misses it. Give the pin an initial value.");
            report(WARNING, "unknown-level");
        end else if (pin == LATCH) begin
            latch_from_x_ns = now_ns;
        end
    endtask

    // `bits` is how many clocks have come, of which a design may give a few while it is in reset.
    task check_first_latch(input integer bits);
        if (latch_from_x_ns == now_ns && bits >= 16)
            findings.report_unknown(LATCH, "first rose from X, and latched nothing", now_ns);
    endtask

    // Reports `findings.message` for the present instant.
    task report(input severity, input [8*20-1:0] rule);
        findings.report(severity, rule, now_ns);
    endtask

    // On a shared bus, a fault in another chip's traffic must not hide one in the frame after it.
    task latch_fell;
        findings.frames = findings.frames + 1;
    endtask

    task end_frame;
        begin
            // A clock that is rising at this moment is still on its way, and is no glitch.
            if (unsettled[CLOCK] > (pins[CLOCK] === 1'b1 && !sample[LEVEL][CLOCK] ? 1 : 0)) begin
                findings.report_glitch(CLOCK, now_ns);
                unsettled[CLOCK] = 0;
            end
            if (HAS_LATCH && unsettled[LATCH] > 1) findings.report_glitch(LATCH, now_ns);
            unsettled[LATCH] = 0;
            findings.frames  = findings.frames + 1;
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
                findings.report_unknown(pin, "has been X or Z from the start", now_ns);
            end
        end
    endtask

endmodule

`default_nettype wire
