`timescale 1ns/1ps
`default_nettype none

// Internal to led_display: drives the pins of the AS1122.
//
// The chip has no blank pin, and shows new greyscale as soon as it has latched it. So a row's frame
// turns the outputs off with bit 3 of its identifier, and the rows change behind it. A command then
// turns the outputs on, which also restarts the PWM cycle.
//
//   led_sdi     <CA|   row 1   >-----<C4|00>-----------------<CA|   row 2   >---
//               ___                     ________________________
//   outputs on     \___________________/                        \_______________
//                                   _____________________________
//   row 1       ___________________/                             \______________
//
// For a report, the command also runs the open-LED test, and the status words are read while the
// row is lit.
module as1122_scan_port #(
    parameter CLK_HZ = 100_000_000,
    parameter SERIAL_HZ = 5_000_000,
    parameter DEVICES = 1,
    parameter LANES = 1,
    parameter GREYSCALE_BITS = 12,

    // These are in clocks.
    parameter PERIOD = 20,
    parameter DOT_PERIOD = PERIOD,
    parameter DEAD = 1,
    parameter LONGEST_ROW = CLK_HZ,

    parameter ROW_WIDTH = 1
) (
    input  wire                 clk,
    input  wire                 reset,

    input  wire                 frame_ready,
    input  wire                 frame_is_dot,
    input  wire                 frame_lights,
    input  wire [ROW_WIDTH-1:0] frame_row,
    input  wire [12*LANES-1:0]  words,
    input  wire                 last_word,
    output wire                 word_taken,

    output reg                  lit = 1'b0,
    output reg                  row_wanted = 1'b0,
    output reg  [ROW_WIDTH-1:0] row_number = {ROW_WIDTH{1'b0}},
    input  wire                 row_ready,

    input  wire                 status_enable,
    output wire                 status_valid,
    output wire [ROW_WIDTH-1:0] status_row,
    output wire [7:0]           status_device,
    output wire [16*LANES-1:0]  status_open,
    output wire [LANES-1:0]     status_temp_warn,
    output wire [LANES-1:0]     status_temp_error,

    output wire                 led_clki,
    output wire [LANES-1:0]     led_sdi,
    input  wire [LANES-1:0]     led_sdo
);

    // Times from the datasheet's figure 20, rounded up to whole clocks. Each device delays the clock
    // by up to 8 ns and holds its CLKO high for up to 130 ns. Only then does the last device begin
    // its tCAPT, or change SDO (3 ns; 67 more are for the board).
    localparam integer CLK_KHZ = (CLK_HZ + 999) / 1000;
    localparam integer FAR_END_NS = 8 * DEVICES + 130;
    localparam integer GAP = (CLK_KHZ * (FAR_END_NS + 2850) + 999_999) / 1_000_000;
    localparam integer SETTLE = (CLK_KHZ * (FAR_END_NS + 70) + 999_999) / 1_000_000;
    localparam integer SLOW_PERIOD = SETTLE > DOT_PERIOD ? SETTLE : DOT_PERIOD;

    // A row is lit for 2 ** GREYSCALE_BITS periods of the chip's typical oscillator, 10 MHz.
    localparam integer CYCLE = ((CLK_KHZ << GREYSCALE_BITS) + 5_000) / 10_000;
    localparam integer COMMAND_TIME = (8 + 8 * DEVICES) * PERIOD + GAP + 1;
    localparam integer AFTER_LAST_WORD = 12 * PERIOD + GAP > DEAD + 4 ? 12 * PERIOD + GAP : DEAD + 4;
    localparam integer ROW_TIME = CYCLE + (144 * DEVICES - 4) * PERIOD + AFTER_LAST_WORD + 1;

    generate
        if (SERIAL_HZ < 1_000_000 || SERIAL_HZ > 5_000_000) begin : bad_rate
            SERIAL_HZ_must_be_1_MHz_to_5_MHz_on_the_AS1122 stop ();
        end else if (PERIOD > CLK_HZ / 1_000_000) begin : bad_divider
            serial_clock_is_below_1_MHz_so_raise_CLK_HZ_or_SERIAL_HZ stop ();
        end else if (SLOW_PERIOD > CLK_HZ / 1_000_000) begin : bad_delay
            CLK_HZ_is_too_low_to_keep_to_1_MHz_with_these_LANES_and_DEVICES stop ();
        end else if (COMMAND_TIME > CYCLE) begin : bad_cycle
            a_command_outlasts_the_cycle_so_raise_GREYSCALE_BITS_or_SERIAL_HZ stop ();
        end else if (ROW_TIME > LONGEST_ROW) begin : too_slow
            scan_is_below_MIN_SCAN_HZ_so_use_fewer_ROWS_or_DEVICES_or_GREYSCALE_BITS stop ();
        end
    endgenerate

    localparam [1:0] GREYSCALE = 2'd0, DOT = 2'd1, COMMAND = 2'd2, STATUS = 2'd3;
    localparam integer DEVICE_WIDTH = DEVICES > 1 ? $clog2(DEVICES) : 1;
    localparam integer LAST_DEVICE = DEVICES - 1;

    // These describe the frame on the wire, or the last one.
    reg [1:0] kind = DOT;
    reg       sending = 1'b0;
    reg       at_identifier = 1'b0;
    reg       reads_status = 1'b0;  // the command asks for the status words
    reg       reporting = 1'b0;     // the row has been on since that command began
    reg [DEVICE_WIDTH-1:0] device = {DEVICE_WIDTH{1'b0}};

    wire taken, shifting, rising, quiet, cycle_over;

    wire from_scanner = kind == GREYSCALE || kind == DOT;
    wire data_taken = taken && !at_identifier;
    wire idle = quiet && !sending;
    // Even in reset the read follows its command, as the chips take the next burst for it anyway.
    wire start_read = idle && kind == COMMAND && reads_status;
    wire start_command = idle && !start_read && row_wanted && row_ready;
    wire start_data = idle && !start_read && !row_wanted && frame_ready && cycle_over;

    assign word_taken = data_taken && from_scanner;
    assign status_row = row_number;

    always @(posedge clk) begin
        if (taken) at_identifier <= 1'b0;
        if (data_taken) begin
            device <= device - 1'b1;
            if (from_scanner ? last_word : device == 0) sending <= 1'b0;
        end
        // The first word is taken as the identifier's last clock ends, so the outputs are off now.
        if (word_taken) lit <= 1'b0;
        if (word_taken && last_word) {row_wanted, row_number} <= {frame_lights, frame_row};

        if (idle) device <= LAST_DEVICE[DEVICE_WIDTH-1:0];
        if (start_read) {sending, at_identifier, kind} <= {2'b10, STATUS};
        if (start_data) {sending, at_identifier, kind} <= {2'b11, frame_is_dot ? DOT : GREYSCALE};
        if (start_command) begin
            {sending, at_identifier, kind} <= {2'b11, COMMAND};
            {lit, row_wanted} <= 2'b10;
            {reads_status, reporting} <= {2{status_enable}};
        end

        if (reset) {row_wanted, reporting} <= 2'b00;
    end

    led_quiet_timer #(.CYCLES(GAP)) gap (.clk(clk), .restart(sending || shifting), .quiet(quiet));
    led_quiet_timer #(.CYCLES(CYCLE)) cycle (.clk(clk), .restart(start_command), .quiet(cycle_over));

    // The identifier and the command register are in the datasheet's figures 23 and 32.
    wire [7:0] identifier = {4'b1100, from_scanner, kind == COMMAND, kind == GREYSCALE, kind == DOT};
    wire [7:0] command = {3'b000, {2{reads_status && kind == COMMAND}}, 3'b000};
    wire [7:0] for_all_lanes = at_identifier ? identifier : command;
    wire [4:0] bits = at_identifier || kind == COMMAND ? 5'd8
                    : kind == GREYSCALE ? 5'd12 : kind == DOT ? 5'd6 : 5'd16;
    // A slow identifier would leave the row before it lit for longer than the others.
    wire       slow = kind == STATUS || (DOT_PERIOD > PERIOD && kind == DOT && !lit);

    /* verilator lint_off PINCONNECTEMPTY */
    led_serial_shifter #(
        .WIDTH(12), .LANES(LANES),
        .HIGH(PERIOD / 2), .LOW(PERIOD - PERIOD / 2), .SLOW_LOW(SLOW_PERIOD - PERIOD / 2)
    ) shifter (
        .clk(clk), .word(from_scanner && !at_identifier ? words : {LANES{for_all_lanes, 4'd0}}),
        .bits(bits), .slow(slow), .valid(sending),
        .taken(taken), .busy(shifting), .rising(rising), .ending(),
        .serial_clock(led_clki), .serial_data(led_sdi)
    );
    /* verilator lint_on PINCONNECTEMPTY */

    // The status word is in figure 34: the thermal error, the warning and twelve open LEDs.
    wire [14*LANES-1:0] report;

    led_status_receiver #(
        .DEVICES(DEVICES), .LANES(LANES), .BITS(16), .KEEP(16'h3fff), .KEPT(14)
    ) status (
        .clk(clk), .pin(led_sdo), .realign(kind == COMMAND),
        .sample(rising && kind == STATUS && reporting),
        .valid(status_valid), .device(status_device), .report(report)
    );

    genvar lane;
    generate
        for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
            assign {status_temp_error[lane], status_temp_warn[lane], status_open[16*lane +: 16]} =
                {report[14*lane + 12 +: 2], 4'd0, report[14*lane +: 12]};
        end
    endgenerate

endmodule

`default_nettype wire
