`timescale 1ns/1ps
`default_nettype none

// Internal to led_display: drives the pins of AS1121, AS1112, TLC5940 or TLC5941.
//
// A row's frame is shifted while the row before it is lit. Its latch asks for the row's switch, and
// its PWM cycle begins once that is on. The next frame does not wait for this.
//
//              cycle of row 0              row change         cycle of row 1
//                               _______________________________
//   led_oen    ________________/                               \_________________
//                                   ___
//   led_ld     ____________________/   \_________________________________________
//   led_sdi    <  row 1  >----------------<            row 2            >--------
//
// An ams chip tests each LED as it lights, and holds the flag until the next latch loads the status
// word. A TLC takes the flags of the LEDs that are lit as its latch pin falls. So for a report, its
// latch pin stays high into the cycle, and one spare clock then loads the status word.
module as1121_scan_port #(
    parameter CLK_HZ = 100_000_000,
    parameter DEVICES = 1,
    parameter LANES = 1,
    parameter GREYSCALE_BITS = 12,
    parameter HOLDS_FLAGS = 1,     // 1: an ams chip, 0: a TLC
    parameter REPORTS_SHORTS = 0,  // and the thermal warning

    // These are in clocks.
    parameter PERIOD = 4,
    parameter DOT_PERIOD = PERIOD,
    parameter GSCLK_PERIOD = 20,   // at least
    parameter ROW_CHANGE = 2,      // the outputs' lag and the dead time
    parameter FETCH = 7,
    parameter LONGEST_ROW = CLK_HZ,

    parameter ROW_WIDTH = 1,
    parameter INDEX_WIDTH = 4
) (
    input  wire                   clk,
    input  wire                   reset,

    input  wire                   frame_ready,
    input  wire                   frame_is_dot,
    input  wire                   frame_lights,
    input  wire [ROW_WIDTH-1:0]   frame_row,
    input  wire [12*LANES-1:0]    words,
    input  wire [INDEX_WIDTH-1:0] index,
    input  wire                   last_word,
    output wire                   word_taken,

    output wire                   lit,
    output reg                    row_wanted = 1'b0,
    output reg  [ROW_WIDTH-1:0]   row_number = {ROW_WIDTH{1'b0}},
    input  wire                   row_ready,

    input  wire                   status_enable,
    output wire                   status_valid,
    output wire [ROW_WIDTH-1:0]   status_row,
    output wire [7:0]             status_device,
    output wire [16*LANES-1:0]    status_open,
    output wire [16*LANES-1:0]    status_short,
    output wire [LANES-1:0]       status_temp_warn,
    output wire [LANES-1:0]       status_temp_error,

    output wire                   led_clk,
    output wire [LANES-1:0]       led_sdi,
    output reg                    led_mode = 1'b0,
    output reg                    led_ld = 1'b0,
    output reg                    led_oen = 1'b1,
    output wire                   led_gsclk,
    input  wire [LANES-1:0]       led_sdo
);

    // A step of 20 ns covers the setup and hold times of the latch and mode pins.
    localparam integer CLK_KHZ = (CLK_HZ + 999) / 1000;
    localparam integer STEP = (CLK_KHZ * 20 + 999_999) / 1_000_000;
    localparam integer FRAME = 192 * DEVICES * PERIOD;

    // GSCLK's period in 64ths of a clock. Where the frame takes longer than the shortest cycle and
    // the row change, the cycle is stretched to match it, so that the LEDs do not wait in the dark.
    localparam integer FILLING_64THS = (FRAME - ROW_CHANGE) / (1 << (GREYSCALE_BITS - 6));
    localparam integer GSCLK_64THS =
        FILLING_64THS > 64 * GSCLK_PERIOD ? FILLING_64THS : 64 * GSCLK_PERIOD;
    localparam integer GSCLK_HIGH = GSCLK_64THS / 128;
    localparam integer GSCLK_LOW = GSCLK_64THS / 64 - GSCLK_HIGH;

    // A row lasts as long as its light or its frame, whichever is longer, with their handshakes.
    localparam integer LIGHT_TIME = (GSCLK_64THS << (GREYSCALE_BITS - 6)) + ROW_CHANGE + 2 * STEP + 3;
    localparam integer SHIFT_TIME = FRAME + 3 * STEP + 1 + (HOLDS_FLAGS ? 0 : STEP + PERIOD + 1);
    localparam integer FETCH_TIME = FRAME - 12 * PERIOD + FETCH + STEP + 2;

    generate
        if (LIGHT_TIME > LONGEST_ROW || SHIFT_TIME > LONGEST_ROW || FETCH_TIME > LONGEST_ROW)
        begin : too_slow
            scan_is_below_MIN_SCAN_HZ_so_use_fewer_ROWS_or_DEVICES_or_GREYSCALE_BITS stop ();
        end
    endgenerate

    // Each state lasts one step, and is named for what happens at its end.
    localparam [1:0] START_FRAME = 2'd0, LATCH = 2'd1, UNLATCH = 2'd2, SPARE_CLOCK = 2'd3;

    reg [1:0] state = START_FRAME;
    reg       sending = 1'b0;
    reg       wire_lights = 1'b0;  // the frame on the wire is a row that is to be shown
    reg [ROW_WIDTH-1:0] wire_row = {ROW_WIDTH{1'b0}};
    reg       reporting = 1'b0;    // the frame on the wire brings status words back

    wire taken, shifting, rising, counting, step_over, awaits_test, has_status;

    wire waiting = sending || shifting
                   || (state == START_FRAME && !frame_ready)
                   || (state == LATCH && (lit || row_wanted))
                   || (state == UNLATCH && awaits_test);
    wire step = step_over && !waiting;
    wire is_spare_clock = !HOLDS_FLAGS && state == START_FRAME;
    wire latches = step && state == LATCH;
    wire start_cycle = row_wanted && row_ready;

    assign word_taken = taken && !is_spare_clock;
    assign lit = !led_oen;

    led_quiet_timer #(.CYCLES(STEP)) step_timer (
        .clk(clk), .restart(step_over || waiting), .quiet(step_over)
    );

    always @(posedge clk) begin
        if (taken && (last_word || is_spare_clock)) sending <= 1'b0;
        if (start_cycle) row_wanted <= 1'b0;
        led_oen <= !(start_cycle || counting);

        if (step) begin
            led_ld <= state == LATCH;

            case (state)
                START_FRAME: begin
                    {state, sending} <= {LATCH, 1'b1};
                    {led_mode, wire_lights, wire_row} <= {frame_is_dot, frame_lights, frame_row};
                    reporting <= has_status && !led_mode && !frame_is_dot;
                end
                LATCH: begin
                    {state, row_wanted, reporting} <= {UNLATCH, wire_lights, 1'b0};
                    if (wire_lights) row_number <= wire_row;
                end
                UNLATCH: state <= HOLDS_FLAGS || led_mode ? START_FRAME : SPARE_CLOCK;
                default: {state, sending} <= {START_FRAME, !HOLDS_FLAGS};
            endcase
        end

        // With its row off, every LED would be reported as open.
        if (reset) {wire_lights, row_wanted, reporting} <= 3'b000;
    end

    /* verilator lint_off PINCONNECTEMPTY */
    led_serial_shifter #(
        .WIDTH(12), .LANES(LANES),
        .HIGH(PERIOD / 2), .LOW(PERIOD - PERIOD / 2), .SLOW_LOW(DOT_PERIOD - PERIOD / 2)
    ) shifter (
        .clk(clk), .word(words),
        .bits(is_spare_clock ? 5'd1 : led_mode ? 5'd6 : 5'd12), .slow(led_mode), .valid(sending),
        .taken(taken), .busy(shifting), .rising(rising), .ending(),
        .serial_clock(led_clk), .serial_data(led_sdi)
    );
    /* verilator lint_on PINCONNECTEMPTY */

    as1121_greyscale_clock #(
        .HIGH(GSCLK_HIGH), .LOW(GSCLK_LOW), .FRACTION(GSCLK_64THS % 64), .BITS(GREYSCALE_BITS)
    ) greyscale_clock (
        .clk(clk), .start(start_cycle), .busy(counting), .gsclk(led_gsclk)
    );

    wire [16*LANES-1:0] tested;

    generate
        if (HOLDS_FLAGS) begin : ams
            // A latch loads the flags of the row that was latched before it.
            reg                 row_was_lit = 1'b0;
            reg                 holds_status = 1'b0;
            reg [ROW_WIDTH-1:0] tested_row = {ROW_WIDTH{1'b0}};

            always @(posedge clk) begin
                if (latches && !led_mode)
                    {row_was_lit, holds_status, tested_row} <= {wire_lights, row_was_lit, row_number};
                if (reset) {row_was_lit, holds_status} <= 2'b00;
            end

            assign {awaits_test, has_status, status_row} =
                {1'b0, holds_status && status_enable, tested_row};

            // The test comes 1 us after an LED lights.
            as1121_tested_leds #(
                .LANES(LANES), .WORDS(16 * DEVICES), .INDEX_WIDTH(INDEX_WIDTH),
                .LEAST_VALUE((64 * (CLK_KHZ / 1000 + 1) + GSCLK_64THS - 1) / GSCLK_64THS)
            ) tested_leds (
                .clk(clk), .words(words), .index(index), .taken(taken && !led_mode), .tested(tested)
            );
        end else begin : ti
            reg testing = 1'b0;

            wire                   flags_valid;
            wire [INDEX_WIDTH-1:0] unused_index = index;

            always @(posedge clk) begin
                if (latches) testing <= wire_lights && status_enable;
                if (reset) testing <= 1'b0;
            end

            // tsuLOD is more than 1.51 us from the cycle's first rising GSCLK.
            led_quiet_timer #(.CYCLES(GSCLK_LOW + CLK_KHZ * 1510 / 1_000_000 + 1)) test_timer (
                .clk(clk), .restart(!lit), .quiet(flags_valid)
            );

            assign {awaits_test, has_status, status_row} =
                {testing && !flags_valid, testing, row_number};
            assign tested = {(16 * LANES){1'b1}};
        end
    endgenerate

    // Bits 191:176 are open LEDs, 175 the thermal error, 174 the warning and 15:0 shorted LEDs.
    wire [34*LANES-1:0] report;

    led_status_receiver #(
        .DEVICES(DEVICES), .LANES(LANES),
        .BITS(192), .KEEP({{18{1'b1}}, 158'd0, {16{1'b1}}}), .KEPT(34)
    ) status (
        .clk(clk), .pin(led_sdo), .realign(state == UNLATCH), .sample(rising && reporting),
        .valid(status_valid), .device(status_device), .report(report)
    );

    genvar lane;
    generate
        for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
            wire [15:0] open, short;
            wire        warning;

            assign {open, status_temp_error[lane], warning, short} = report[34*lane +: 34];
            assign status_open[16*lane +: 16] = open & tested[16*lane +: 16];
            assign {status_temp_warn[lane], status_short[16*lane +: 16]} =
                REPORTS_SHORTS ? {warning, short & tested[16*lane +: 16]} : 17'd0;
        end
    endgenerate

endmodule

`default_nettype wire
