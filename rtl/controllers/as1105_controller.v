`timescale 1ns/1ps
`default_nettype none

// Drives a chain of AS1105 from an AXI4-Stream. See docs/controllers.md.
//
// A row is one write to the same register of every device. LOAD rises as CLK falls after a row and
// stays high until CLK next rises, so rows follow each other with no pause.
//
// `rst` never cuts a row or a picture short. It is finished, and the chain is set up afresh once
// `rst` is low.
module as1105_controller #(
    parameter integer CLK_HZ = 100_000_000,
    parameter integer SERIAL_HZ = CLK_HZ < 20_000_000 ? CLK_HZ / 2 : 10_000_000,  // at most
    parameter integer DEVICES = 1,
    // The registers of every device, until the stream brings its own.
    parameter integer DECODE_MODE = 0,
    parameter integer INTENSITY = 7,
    parameter integer SCAN_LIMIT = 3
) (
    input  wire       clk,
    input  wire       rst,

    // tdest 0: 4 x DEVICES digits, digit 0 of device 0 first
    // tdest 9, 10, 11, 12 or 15: the register with that address, one value for each device
    input  wire [7:0] s_axis_tdata,
    input  wire [3:0] s_axis_tdest,
    input  wire       s_axis_tlast,
    input  wire       s_axis_tvalid,
    output wire       s_axis_tready,
    output wire       frame_dropped,

    output wire       led_clk,
    output wire       led_din,
    output reg        led_load = 1'b0
);

    // AS1105 datasheet, Table 3. A clock phase of 50 ns also covers tDS, tLDCK and tCSW.
    localparam integer CLK_KHZ = (CLK_HZ + 999) / 1000;
    localparam integer SHORTEST = 2 * ((CLK_KHZ * 50 + 999_999) / 1_000_000);
    localparam integer DIVIDER = SERIAL_HZ > 0 ? (CLK_HZ + SERIAL_HZ - 1) / SERIAL_HZ : 0;
    localparam integer PERIOD = DIVIDER > SHORTEST ? DIVIDER : SHORTEST;

    generate
        if (CLK_HZ < 2_000 || CLK_HZ > 500_000_000) begin : bad_clock
            CLK_HZ_must_be_2_kHz_to_500_MHz stop ();
        end else if (SERIAL_HZ < 1_000 || SERIAL_HZ > 10_000_000) begin : bad_rate
            SERIAL_HZ_must_be_1_kHz_to_10_MHz stop ();
        end else if (SERIAL_HZ > CLK_HZ / 2) begin : bad_ratio
            SERIAL_HZ_must_be_at_most_half_of_CLK_HZ stop ();
        end else if (DEVICES < 1 || DEVICES > 256) begin : bad_devices
            DEVICES_must_be_1_to_256 stop ();
        end else if (DECODE_MODE < 0 || DECODE_MODE > 15) begin : bad_decode_mode
            DECODE_MODE_must_be_0_to_15 stop ();
        end else if (INTENSITY < 0 || INTENSITY > 15) begin : bad_intensity
            INTENSITY_must_be_0_to_15 stop ();
        end else if (SCAN_LIMIT < 0 || SCAN_LIMIT > 3) begin : bad_scan_limit
            SCAN_LIMIT_must_be_0_to_3 stop ();
        end
    endgenerate

    localparam integer DEVICE_WIDTH = DEVICES > 1 ? $clog2(DEVICES) : 1;
    localparam integer LAST_DEVICE = DEVICES - 1;

    // Table 5. The no-op address stands for the four digits on the stream.
    localparam [3:0] DIGITS = 4'h0, DIGIT_0 = 4'h1, DIGIT_1 = 4'h2, DIGIT_2 = 4'h3, DIGIT_3 = 4'h4,
                     DECODE = 4'h9, BRIGHTNESS = 4'ha, SCAN = 4'hb, SHUTDOWN = 4'hc,
                     RESET_CLOCK = 4'he, TEST = 4'hf;

    reg want_setup = 1'b1;
    reg setting_up = 1'b0;
    reg in_picture = 1'b0;
    reg fetching = 1'b0;  // the RAM needs a clock
    reg sending = 1'b0;
    reg ends_row = 1'b0;  // the word in the shifter does
    reg last_row = 1'b0;
    reg [3:0] row = 4'd0;
    reg [3:0] register = 4'd0;
    reg [DEVICE_WIDTH-1:0] device = LAST_DEVICE[DEVICE_WIDTH-1:0];

    wire       full, taken, rising, ending;
    wire [3:0] dest;
    wire [7:0] value;

    // The chips may be in any state, so nothing is assumed and they are dark until the last row.
    // Code B's blank is 15. A function, as `always @*` need not run before `row` first changes.
    function [11:0] setup_write(input [3:0] number);
        case (number)
            4'd0:    setup_write = {SHUTDOWN, 8'd0};
            4'd1:    setup_write = {TEST, 8'd0};
            4'd2:    setup_write = {RESET_CLOCK, 8'd0};
            4'd3:    setup_write = {DECODE, DECODE_MODE[7:0]};
            4'd4:    setup_write = {BRIGHTNESS, INTENSITY[7:0]};
            4'd5:    setup_write = {SCAN, SCAN_LIMIT[7:0]};
            4'd6:    setup_write = {DIGIT_0, 4'd0, {4{DECODE_MODE[0]}}};
            4'd7:    setup_write = {DIGIT_1, 4'd0, {4{DECODE_MODE[1]}}};
            4'd8:    setup_write = {DIGIT_2, 4'd0, {4{DECODE_MODE[2]}}};
            4'd9:    setup_write = {DIGIT_3, 4'd0, {4{DECODE_MODE[3]}}};
            default: setup_write = {SHUTDOWN, 8'd1};
        endcase
    endfunction

    wire idle = !fetching && !sending;
    wire row_sent = taken && device == 0;

    always @(posedge clk) begin
        fetching <= idle && (want_setup ? !rst : full);
        last_row <= setting_up ? row == 4'd10 : !in_picture || row == 4'd3;

        if (idle) begin
            setting_up <= want_setup;
            want_setup <= 1'b0;
            in_picture <= dest == DIGITS;
            register <= dest == DIGITS ? DIGIT_0 : dest;
            row <= 4'd0;
        end
        if (fetching) sending <= 1'b1;
        if (taken) begin
            ends_row <= row_sent;
            device <= row_sent ? LAST_DEVICE[DEVICE_WIDTH-1:0] : device - 1'b1;
        end
        if (row_sent) begin
            row <= row + 1'b1;
            register <= register + 1'b1;
            sending <= !last_row;
        end

        if (ending && ends_row) led_load <= 1'b1;
        if (rising) led_load <= 1'b0;
        if (rst) want_setup <= 1'b1;
    end

    led_frame_buffer #(
        .WIDTH(8), .DEST_WIDTH(4), .WORDS(4 * DEVICES), .SHORT_WORDS(DEVICES),
        .ADDRESS_WIDTH(DEVICE_WIDTH + 2)
    ) buffer (
        .clk(clk), .rst(rst), .pause(want_setup),
        // The datasheet lists no scan limit above 3.
        .tdata(s_axis_tdest == SCAN ? s_axis_tdata & 8'd3 : s_axis_tdata),
        .tdest(s_axis_tdest), .tlast(s_axis_tlast), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
        .is_short(s_axis_tdest != DIGITS),
        .is_known(s_axis_tdest == DIGITS || s_axis_tdest == DECODE || s_axis_tdest == BRIGHTNESS
                  || s_axis_tdest == SCAN || s_axis_tdest == SHUTDOWN || s_axis_tdest == TEST),
        .dropped(frame_dropped), .full(full), .dest(dest),
        .swap(idle && full), .discard(1'b0), .read_back(1'b0),
        .read_address(in_picture ? {device, row[1:0]} : {2'b00, device}), .read_data(value)
    );

    /* verilator lint_off PINCONNECTEMPTY */
    led_serial_shifter #(.WIDTH(16), .HIGH(PERIOD / 2), .LOW(PERIOD - PERIOD / 2)) shifter (
        .clk(clk), .word({4'd0, setting_up ? setup_write(row) : {register, value}}),
        .bits(5'd16), .slow(1'b0), .valid(sending),
        .taken(taken), .busy(), .rising(rising), .ending(ending),
        .serial_clock(led_clk), .serial_data(led_din)
    );
    /* verilator lint_on PINCONNECTEMPTY */

endmodule

`default_nettype wire
