`timescale 1ns/1ps
`default_nettype none

// Drives a chain of AS1105, MAX7219 or MAX7221 from an AXI4-Stream. See docs/controllers.md.
//
// A row is one write to the same register of every device. LOAD rises as CLK falls after a row and
// stays high until CLK next rises, so rows follow each other with no pause. The MAX7221's CS must
// fall before that, which takes half a period more.
//
//              _   _       _     _   _
//   led_clk   / \_/ \ ... / \___/ \_/ \
//   led_din   <    a row    ><  the next
//                            ___
//   led_load  ______________/   \______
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
    parameter integer SCAN_LIMIT = 3,
    parameter [63:0]  CHIP = "AS1105",     // or "MAX7219" or "MAX7221"
    parameter integer MAX_SCAN_LIMIT = 7   // those two chips' SCAN_LIMIT
) (
    input  wire       clk,
    input  wire       rst,

    // tdest 0: 4 or 8 digits for each device, digit 0 of device 0 first
    // tdest 9, 10, 11, 12 or 15: the register with that address, one value for each device
    input  wire [7:0] s_axis_tdata,
    input  wire [3:0] s_axis_tdest,
    input  wire       s_axis_tlast,
    input  wire       s_axis_tvalid,
    output wire       s_axis_tready,
    output wire       frame_dropped,

    output wire       led_clk,
    output wire       led_din,
    output reg        led_load = CHIP == "MAX7221"  // that chip's CS
);

    localparam IS_MAX7221 = CHIP == "MAX7221";
    localparam IS_MAXIM = IS_MAX7221 || CHIP == "MAX7219";
    localparam integer DIGIT_WIDTH = IS_MAXIM ? 3 : 2;
    localparam integer LAST_DIGIT = (1 << DIGIT_WIDTH) - 1;
    localparam integer LAST_SCANNED = IS_MAXIM ? MAX_SCAN_LIMIT : SCAN_LIMIT;

    // AS1105 datasheet, Table 3, and Maxim's. A clock phase of 50 ns also covers every other limit.
    localparam integer CLK_KHZ = (CLK_HZ + 999) / 1000;
    localparam integer SHORTEST = 2 * ((CLK_KHZ * 50 + 999_999) / 1_000_000);
    localparam integer DIVIDER = SERIAL_HZ > 0 ? (CLK_HZ + SERIAL_HZ - 1) / SERIAL_HZ : 0;
    localparam integer PERIOD = DIVIDER > SHORTEST ? DIVIDER : SHORTEST;

    generate
        if (CHIP != "AS1105" && !IS_MAXIM) begin : bad_chip
            CHIP_must_be_AS1105_or_MAX7219_or_MAX7221 stop ();
        end else if (CLK_HZ < 2_000 || CLK_HZ > 500_000_000) begin : bad_clock
            CLK_HZ_must_be_2_kHz_to_500_MHz stop ();
        end else if (SERIAL_HZ < 1_000 || SERIAL_HZ > 10_000_000) begin : bad_rate
            SERIAL_HZ_must_be_1_kHz_to_10_MHz stop ();
        end else if (SERIAL_HZ > CLK_HZ / 2) begin : bad_ratio
            SERIAL_HZ_must_be_at_most_half_of_CLK_HZ stop ();
        end else if (DEVICES < 1 || DEVICES > 256) begin : bad_devices
            DEVICES_must_be_1_to_256 stop ();
        end else if (DECODE_MODE < 0 || DECODE_MODE > (IS_MAXIM ? 255 : 15)) begin : bad_decode_mode
            DECODE_MODE_must_be_0_to_15_or_to_255_on_a_MAX_chip stop ();
        end else if (INTENSITY < 0 || INTENSITY > 15) begin : bad_intensity
            INTENSITY_must_be_0_to_15 stop ();
        end else if (SCAN_LIMIT != 3 && IS_MAXIM) begin : wrong_scan_limit
            SCAN_LIMIT_is_for_the_AS1105_so_set_MAX_SCAN_LIMIT stop ();
        end else if (SCAN_LIMIT < 0 || SCAN_LIMIT > 3) begin : bad_scan_limit
            SCAN_LIMIT_must_be_0_to_3 stop ();
        end else if (MAX_SCAN_LIMIT < 0 || MAX_SCAN_LIMIT > 7) begin : bad_max_scan_limit
            MAX_SCAN_LIMIT_must_be_0_to_7 stop ();
        end
    endgenerate

    localparam integer DEVICE_WIDTH = DEVICES > 1 ? $clog2(DEVICES) : 1;
    localparam integer LAST_DEVICE = DEVICES - 1;
    localparam integer HIGH = PERIOD / 2;
    localparam integer LOW = PERIOD - HIGH;

    // The registers' addresses, from Table 5. On the stream, the no-op address means a picture.
    localparam [3:0] DIGITS = 4'h0, DIGIT_0 = 4'h1, DECODE = 4'h9, BRIGHTNESS = 4'ha, SCAN = 4'hb,
                     SHUTDOWN = 4'hc, RESET_CLOCK = 4'he, TEST = 4'hf;

    // The set-up's rows. The MAX chips have no RESET_CLOCK, so theirs begins a row later.
    localparam [3:0] FIRST_ROW = IS_MAXIM ? 4'd1 : 4'd0, BLANK_ROW = 4'd6,
                     WAKE_ROW = BLANK_ROW + 4'd1 + LAST_DIGIT[3:0];
    localparam [7:0] DECODED = DECODE_MODE[7:0];

    reg want_setup = 1'b1;
    reg setting_up = 1'b0;
    reg in_picture = 1'b0;
    reg fetching = 1'b0;  // the RAM needs a clock
    reg sending = 1'b0;
    reg ends_row = 1'b0;  // the word in the shifter is its row's last
    reg last_row = 1'b0;
    reg [3:0] row = 4'd0;
    reg [3:0] register = 4'd0;
    reg [DEVICE_WIDTH-1:0] device = LAST_DEVICE[DEVICE_WIDTH-1:0];

    wire       full, taken, busy, rising, ending, select, starting;
    wire [3:0] dest;
    wire [7:0] value;

    led_startup_hold startup (.clk(clk), .hold(starting));

    wire reset = rst || starting;

    // The chips may be in any state, so nothing is assumed and they are dark until the last row.
    // A decoded digit is blank at 15. This is a function because a simulator need not run an
    // `always @*` before `row` first changes.
    function [11:0] setup_write(input [3:0] number);
        reg [2:0] digit;
        begin
            digit = number[2:0] - BLANK_ROW[2:0];
            case (number)
                4'd0:     setup_write = {SHUTDOWN, 8'd0};
                4'd1:     setup_write = {IS_MAXIM ? SHUTDOWN : TEST, 8'd0};
                4'd2:     setup_write = {IS_MAXIM ? TEST : RESET_CLOCK, 8'd0};
                4'd3:     setup_write = {DECODE, DECODED};
                4'd4:     setup_write = {BRIGHTNESS, INTENSITY[7:0]};
                4'd5:     setup_write = {SCAN, LAST_SCANNED[7:0]};
                WAKE_ROW: setup_write = {SHUTDOWN, 8'd1};
                default:  setup_write = {DIGIT_0 + {1'b0, digit}, 4'd0, {4{DECODED[digit]}}};
            endcase
        end
    endfunction

    wire idle = !fetching && !sending && !taken;
    wire row_sent = taken && device == 0;
    wire row_over = ending && ends_row;

    always @(posedge clk) begin
        fetching <= idle && (want_setup ? !reset : full);
        last_row <= setting_up ? row == WAKE_ROW : !in_picture || row == LAST_DIGIT[3:0];

        if (idle) begin
            setting_up <= want_setup;
            want_setup <= 1'b0;
            in_picture <= dest == DIGITS;
            register <= dest == DIGITS ? DIGIT_0 : dest;
            row <= want_setup ? FIRST_ROW : 4'd0;
            device <= LAST_DEVICE[DEVICE_WIDTH-1:0];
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

        if (select) led_load <= 1'b0;
        if (row_over) led_load <= 1'b1;
        if (reset) want_setup <= 1'b1;
    end

    generate
        if (IS_MAX7221) begin : chip_select
            wire rested;  // CS has been high for tCSW
            wire unused_rising = rising;

            led_quiet_timer #(.CYCLES(HIGH)) rest (.clk(clk), .restart(row_over), .quiet(rested));
            assign select = rested && busy;
        end else begin : strobe
            assign select = rising;
        end
    endgenerate

    led_frame_buffer #(
        .WIDTH(8), .DEST_WIDTH(4), .WORDS(DEVICES << DIGIT_WIDTH), .SHORT_WORDS(DEVICES),
        .ADDRESS_WIDTH(DEVICE_WIDTH + DIGIT_WIDTH)
    ) buffer (
        .clk(clk), .rst(reset), .pause(want_setup),
        // The datasheets list no scan limit beyond the last digit.
        .tdata(s_axis_tdest == SCAN ? s_axis_tdata & LAST_DIGIT[7:0] : s_axis_tdata),
        .tdest(s_axis_tdest), .tlast(s_axis_tlast), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
        .is_short(s_axis_tdest != DIGITS),
        .is_known(s_axis_tdest == DIGITS || s_axis_tdest == DECODE || s_axis_tdest == BRIGHTNESS
                  || s_axis_tdest == SCAN || s_axis_tdest == SHUTDOWN || s_axis_tdest == TEST),
        .dropped(frame_dropped), .full(full), .dest(dest),
        .swap(idle && full), .discard(1'b0), .read_back(1'b0),
        .read_address(in_picture ? {device, row[DIGIT_WIDTH-1:0]} : {{DIGIT_WIDTH{1'b0}}, device}),
        .read_data(value)
    );

    led_serial_shifter #(
        .WIDTH(16), .HIGH(HIGH), .LOW(LOW), .SLOW_LOW(IS_MAX7221 ? PERIOD : LOW)
    ) shifter (
        .clk(clk), .word({4'd0, setting_up ? setup_write(row) : {register, value}}),
        .bits(5'd16), .slow(!busy || row_over), .valid(sending),
        .taken(taken), .busy(busy), .rising(rising), .ending(ending),
        .serial_clock(led_clk), .serial_data(led_din)
    );

endmodule

`default_nettype wire
