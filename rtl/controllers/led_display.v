`timescale 1ns/1ps
`default_nettype none

// Shows pictures on a panel of AS1122, AS1121, AS1112, TLC5940 or TLC5941: a double frame buffer,
// gamma, parallel lanes and scanned rows. See docs/led-display.md.
//
//   write port --+                  scanner                         +--> led_clk, led_sdi, ...
//                +--> input --> map, RAM, gamma --> the chips' port-+
//   stream ------+                 (reader)                         +--> row driver --> led_row
//
// A row is on before the chips' outputs are, and stays on until the slowest output is off:
//
//                 ___________                                   ________________
//   outputs lit              \_________________________________/
//                 _____________________
//   led_row[0]                         \________________________________________
//                                                           ____________________
//   led_row[1]    _________________________________________/
//                            |<- lag ->|<-- DEAD_TIME_NS ->|
//
// `rst` turns the rows off at once. It never cuts a frame short, which the chips would take for
// data. The chips are set up afresh once `rst` is low, and then wait for a new picture.
module led_display #(
    parameter [63:0]  CHIP = "AS1121",  // or "AS1122", "AS1112", "TLC5940" or "TLC5941"
    parameter integer CLK_HZ = 100_000_000,

    parameter integer DEVICES = 1,      // in each lane
    parameter integer LANES = 1,
    parameter integer ROWS = 1,
    parameter integer ROW_ACTIVE_LOW = 0,
    parameter integer DEAD_TIME_NS = ROWS > 1 ? 2000 : 0,

    parameter         MAP_FILE = "",    // the pixel map; without one, values are in wiring order
    parameter integer VALUES = ROWS * LANES * DEVICES * (CHIP == "AS1122" ? 12 : 16),  // a picture
    parameter integer VALUE_BITS = 8,   // 8 go through the gamma table, and 12 go straight out
    parameter         GAMMA_FILE = "",  // replaces the table for a gamma of 2.2
    parameter integer GREYSCALE_BITS = 12,
    parameter integer DOT_CORRECTION = 63,  // of every output, until the user sends other values

    parameter integer MIN_SCAN_HZ = 80,
    parameter integer SERIAL_HZ = CHIP == "AS1122" ? 5_000_000 : 30_000_000,  // at most
    parameter integer GSCLK_HZ = CHIP == "AS1121" ? 5_000_000 : 30_000_000,   // at most

    // The back buffer holds a picture, or the dot correction of every output.
    parameter integer ADDRESS_WIDTH =
        $clog2(VALUES > 16 * LANES * DEVICES ? VALUES : 16 * LANES * DEVICES)
) (
    input  wire                     clk,
    input  wire                     rst,

    input  wire                     write_enable,
    input  wire [ADDRESS_WIDTH-1:0] write_address,
    input  wire [VALUE_BITS-1:0]    write_data,
    input  wire                     swap,                 // the back buffer holds a picture
    input  wire                     send_dot_correction,  // it holds dot correction
    output wire                     busy,                 // the write port is ignored meanwhile
    output wire                     swapped,

    /* verilator lint_off UNUSEDSIGNAL */
    input  wire [(VALUE_BITS > 8 ? 15 : 7):0] s_axis_tdata,  // whole bytes
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire                     s_axis_tdest,         // 0: a picture, 1: dot correction
    input  wire                     s_axis_tlast,
    input  wire                     s_axis_tvalid,
    output wire                     s_axis_tready,
    output wire                     frame_dropped,

    // A report is for one device of every lane, on one row. Lane 0 has the lowest bits.
    input  wire                     status_enable,
    output wire                     status_valid,
    output wire [4:0]               status_row,
    output wire [7:0]               status_device,
    output wire [16*LANES-1:0]      status_open,
    output wire [16*LANES-1:0]      status_short,         // AS1112 only
    output wire [LANES-1:0]         status_temp_warn,     // AS1112 and AS1122 only
    output wire [LANES-1:0]         status_temp_error,

    output wire                     led_clk,
    output wire [LANES-1:0]         led_sdi,
    output wire                     led_mode,             // the AS1122 has none of these four
    output wire                     led_ld,
    output wire                     led_oen,
    output wire                     led_gsclk,
    input  wire [LANES-1:0]         led_sdo,              // of each lane's last device

    output wire [ROWS-1:0]          led_row,
    output wire [(ROWS > 1 ? $clog2(ROWS) : 1)-1:0] led_row_address,
    output wire                     led_row_enable        // for the address's decoder
);

    localparam IS_AS1122 = CHIP == "AS1122";
    localparam IS_AS1121 = CHIP == "AS1121";
    localparam IS_AS1112 = CHIP == "AS1112";
    localparam IS_TLC5941 = CHIP == "TLC5941";
    localparam IS_TLC = IS_TLC5941 || CHIP == "TLC5940";

    localparam integer WORDS = DEVICES * (IS_AS1122 ? 12 : 16);  // in one lane's frame
    localparam integer OUTPUTS = LANES * WORDS;
    localparam integer LEDS = ROWS * OUTPUTS;
    localparam integer ROW_WIDTH = ROWS > 1 ? $clog2(ROWS) : 1;

    // Times from the datasheets, rounded up to whole clocks. A clock phase lasts at least 16 ns. A
    // TLC's SOUT takes 30 ns, and gets 18 more for the board, as an ams chip's does at 30 MHz.
    localparam integer CLK_KHZ = (CLK_HZ + 999) / 1000;
    localparam integer TWO_PHASES = 2 * ((CLK_KHZ * 16 + 999_999) / 1_000_000);
    localparam integer SETTLE = IS_TLC ? (CLK_KHZ * 48 + 999_999) / 1_000_000 : 0;
    localparam integer SHORTEST = SETTLE > TWO_PHASES ? SETTLE : TWO_PHASES;
    localparam integer SERIAL_DIVIDER = SERIAL_HZ > 0 ? (CLK_HZ + SERIAL_HZ - 1) / SERIAL_HZ : 0;
    localparam integer PERIOD = SERIAL_DIVIDER > SHORTEST ? SERIAL_DIVIDER : SHORTEST;
    localparam integer GSCLK_DIVIDER = GSCLK_HZ > 0 ? (CLK_HZ + GSCLK_HZ - 1) / GSCLK_HZ : 0;
    localparam integer GSCLK_PERIOD = GSCLK_DIVIDER > TWO_PHASES ? GSCLK_DIVIDER : TWO_PHASES;

    // The chips stagger their outputs, and this is how late the last one turns off. Each AS1122
    // also delays the clock that turns them off.
    localparam integer LAG_NS = IS_AS1122 ? 275 + 8 * DEVICES : IS_AS1121 ? 75 : IS_AS1112 ? 480 : 360;
    localparam integer LAG = (CLK_KHZ * LAG_NS + 999_999) / 1_000_000;
    // The latch pulse of 20 ns lies within the dead time. The clock is rounded up to 100 kHz here,
    // so that the product fits an integer.
    localparam integer DEAD =
        ((CLK_KHZ + 99) / 100 * (DEAD_TIME_NS > 20 ? DEAD_TIME_NS : 20) + 9_999) / 10_000;
    localparam integer LONGEST_ROW = CLK_HZ / (MIN_SCAN_HZ > 0 && ROWS > 0 ? MIN_SCAN_HZ * ROWS : 1);

    // A reader fetches one lane's word on each clock, and all lanes must have theirs before the
    // words on the wire run out. Where one reader is too slow for that, two share the lanes, each
    // with its own copy of the RAM. Dot correction has words of only six bits, so its clock is
    // slowed until five slow periods and one normal one are enough.
    localparam integer FETCH_LATENCY = 6;
    localparam integer READERS = LANES + FETCH_LATENCY > 12 * PERIOD ? 2 : 1;
    localparam integer READER_LANES = (LANES + READERS - 1) / READERS;
    localparam integer FETCH = READER_LANES + FETCH_LATENCY;
    localparam integer DOT_PERIOD = FETCH > 6 * PERIOD ? (FETCH - PERIOD + 4) / 5 : PERIOD;

    // The ports below check the rest: the AS1122's limits, and MIN_SCAN_HZ.
    generate
        if (!IS_AS1122 && !IS_AS1121 && !IS_AS1112 && !IS_TLC) begin : bad_chip
            CHIP_must_be_AS1122_or_AS1121_or_AS1112_or_TLC5940_or_TLC5941 stop ();
        end else if (CLK_HZ < 1_000_000 || CLK_HZ > 500_000_000) begin : bad_clock
            CLK_HZ_must_be_1_MHz_to_500_MHz stop ();
        end else if (DEVICES < 1 || DEVICES > (IS_AS1122 ? 100 : 256)) begin : bad_devices
            DEVICES_must_be_1_to_256_or_to_100_on_the_AS1122 stop ();
        end else if (LANES < 1 || LANES > 32) begin : bad_lanes
            LANES_must_be_1_to_32 stop ();
        end else if (ROWS < 1 || ROWS > 32) begin : bad_rows
            ROWS_must_be_1_to_32 stop ();
        end else if (ROW_ACTIVE_LOW != 0 && ROW_ACTIVE_LOW != 1) begin : bad_polarity
            ROW_ACTIVE_LOW_must_be_0_or_1 stop ();
        end else if (DEAD_TIME_NS < 0 || DEAD_TIME_NS > 400_000) begin : bad_dead_time
            DEAD_TIME_NS_must_be_0_to_400_000 stop ();
        end else if (VALUES < 1) begin : bad_values
            VALUES_must_be_at_least_1 stop ();
        end else if (MAP_FILE == "" && VALUES != LEDS) begin : no_map
            VALUES_differs_from_the_number_of_LEDs_so_give_a_MAP_FILE stop ();
        end else if (VALUE_BITS != 8 && VALUE_BITS != 12) begin : bad_value_bits
            VALUE_BITS_must_be_8_or_12 stop ();
        end else if (GAMMA_FILE != "" && VALUE_BITS != 8) begin : unused_gamma
            GAMMA_FILE_needs_VALUE_BITS_of_8 stop ();
        end else if (GREYSCALE_BITS < 6 || GREYSCALE_BITS > 12) begin : bad_greyscale_bits
            GREYSCALE_BITS_must_be_6_to_12 stop ();
        end else if (DOT_CORRECTION < 0 || DOT_CORRECTION > 63) begin : bad_dot_correction
            DOT_CORRECTION_must_be_0_to_63 stop ();
        end else if (MIN_SCAN_HZ < 0 || MIN_SCAN_HZ > 1_000_000) begin : bad_scan_rate
            MIN_SCAN_HZ_must_be_0_to_1_MHz stop ();
        end else if (SERIAL_HZ < 100_000 || SERIAL_HZ > 30_000_000) begin : bad_rate
            SERIAL_HZ_must_be_100_kHz_to_30_MHz stop ();
        end else if (GSCLK_HZ < 100_000 || GSCLK_HZ > (IS_AS1121 ? 5_000_000 : 30_000_000))
        begin : bad_gsclk
            GSCLK_HZ_must_be_100_kHz_to_30_MHz_or_to_5_MHz_on_the_AS1121 stop ();
        end else if (ADDRESS_WIDTH < $clog2(VALUES) || ADDRESS_WIDTH < $clog2(OUTPUTS))
        begin : bad_address_width
            ADDRESS_WIDTH_is_too_small_so_leave_it_at_its_default stop ();
        end
    endgenerate

    // An LED's number counts through the rows, then the lanes, then the outputs of a lane.
    localparam integer LED_WIDTH = $clog2(LEDS) > ADDRESS_WIDTH ? $clog2(LEDS) : ADDRESS_WIDTH;
    localparam integer INDEX_WIDTH = $clog2(WORDS);

    wire starting;

    led_startup_hold startup (.clk(clk), .hold(starting));

    wire reset = rst || starting;

    wire                     store, picture_waits, dot_waits, dot_sent;
    wire [ADDRESS_WIDTH-1:0] store_address;
    wire [VALUE_BITS-1:0]    store_data;

    led_display_input #(
        .VALUES(VALUES), .OUTPUTS(OUTPUTS), .VALUE_BITS(VALUE_BITS), .ADDRESS_WIDTH(ADDRESS_WIDTH)
    ) source (
        .clk(clk), .reset(reset),
        .write_enable(write_enable), .write_address(write_address), .write_data(write_data),
        .swap(swap), .send_dot_correction(send_dot_correction), .busy(busy),
        .tdata(s_axis_tdata[VALUE_BITS-1:0]), .tdest(s_axis_tdest), .tlast(s_axis_tlast),
        .tvalid(s_axis_tvalid), .tready(s_axis_tready), .dropped(frame_dropped),
        .store(store), .store_address(store_address), .store_data(store_data),
        .picture_waits(picture_waits), .dot_waits(dot_waits), .served(swapped || dot_sent)
    );

    wire                   front, fetch, setting_up, taken;
    wire                   frame_ready, frame_is_dot, frame_lights, last_word;
    wire [ROW_WIDTH-1:0]   frame_row;
    wire [INDEX_WIDTH-1:0] index;
    wire [LED_WIDTH-1:0]   first_led;
    wire [12*LANES-1:0]    words;

    // The TLC5941's datasheet wants greyscale to be written before the first dot correction.
    led_display_scanner #(
        .ROWS(ROWS), .WORDS(WORDS), .OUTPUTS(OUTPUTS), .FETCH(FETCH), .BLACK_FIRST(IS_TLC5941),
        .ROW_WIDTH(ROW_WIDTH), .INDEX_WIDTH(INDEX_WIDTH), .LED_WIDTH(LED_WIDTH)
    ) scanner (
        .clk(clk), .reset(reset),
        .picture_waits(picture_waits), .dot_waits(dot_waits), .swapped(swapped),
        .dot_sent(dot_sent), .front(front), .fetch(fetch), .first_led(first_led),
        .setting_up(setting_up), .ready(frame_ready), .is_dot(frame_is_dot), .lights(frame_lights),
        .row(frame_row), .index(index), .last_word(last_word), .taken(taken)
    );

    genvar first;
    generate
        for (first = 0; first < LANES; first = first + READER_LANES) begin : readers
            localparam integer COUNT = LANES - first < READER_LANES ? LANES - first : READER_LANES;

            led_display_reader #(
                .FIRST_LANE(first), .LANES(COUNT), .WORDS(WORDS), .LEDS(LEDS),
                .MAP_FILE(MAP_FILE), .VALUE_BITS(VALUE_BITS), .GAMMA_FILE(GAMMA_FILE),
                .GREYSCALE_BITS(GREYSCALE_BITS), .SCRAMBLED(IS_AS1122),
                .DOT_CORRECTION(DOT_CORRECTION), .ADDRESS_WIDTH(ADDRESS_WIDTH), .LED_WIDTH(LED_WIDTH)
            ) reader (
                .clk(clk), .front(front),
                .store(store), .store_address(store_address), .store_data(store_data),
                .fetch(fetch), .first_led(first_led), .is_dot(frame_is_dot),
                .setting_up(setting_up), .words(words[12*first +: 12*COUNT])
            );
        end
    endgenerate

    wire                 lit, row_wanted, row_ready;
    wire [ROW_WIDTH-1:0] row_number, reported_row;

    generate
        if (IS_AS1122) begin : as1122_chips
            wire [INDEX_WIDTH-1:0] unused_index = index;

            as1122_scan_port #(
                .CLK_HZ(CLK_HZ), .DEVICES(DEVICES), .LANES(LANES), .GREYSCALE_BITS(GREYSCALE_BITS),
                .PERIOD(PERIOD), .DOT_PERIOD(DOT_PERIOD), .DEAD(DEAD), .LONGEST_ROW(LONGEST_ROW),
                .SERIAL_HZ(SERIAL_HZ), .ROW_WIDTH(ROW_WIDTH)
            ) port (
                .clk(clk), .reset(reset),
                .frame_ready(frame_ready), .frame_is_dot(frame_is_dot), .frame_lights(frame_lights),
                .frame_row(frame_row), .words(words), .last_word(last_word), .word_taken(taken),
                .lit(lit), .row_wanted(row_wanted), .row_number(row_number), .row_ready(row_ready),
                .status_enable(status_enable), .status_valid(status_valid),
                .status_row(reported_row), .status_device(status_device), .status_open(status_open),
                .status_temp_warn(status_temp_warn), .status_temp_error(status_temp_error),
                .led_clki(led_clk), .led_sdi(led_sdi), .led_sdo(led_sdo)
            );
            assign {led_mode, led_ld, led_oen, led_gsclk} = 4'b0010;
            assign status_short = {(16 * LANES){1'b0}};
        end else begin : as1121_chips
            as1121_scan_port #(
                .CLK_HZ(CLK_HZ), .DEVICES(DEVICES), .LANES(LANES), .GREYSCALE_BITS(GREYSCALE_BITS),
                .PERIOD(PERIOD), .DOT_PERIOD(DOT_PERIOD), .GSCLK_PERIOD(GSCLK_PERIOD),
                .ROW_CHANGE(LAG + DEAD), .FETCH(FETCH), .LONGEST_ROW(LONGEST_ROW),
                .HOLDS_FLAGS(!IS_TLC), .REPORTS_SHORTS(IS_AS1112),
                .ROW_WIDTH(ROW_WIDTH), .INDEX_WIDTH(INDEX_WIDTH)
            ) port (
                .clk(clk), .reset(reset),
                .frame_ready(frame_ready), .frame_is_dot(frame_is_dot), .frame_lights(frame_lights),
                .frame_row(frame_row), .words(words), .index(index), .last_word(last_word),
                .word_taken(taken),
                .lit(lit), .row_wanted(row_wanted), .row_number(row_number), .row_ready(row_ready),
                .status_enable(status_enable), .status_valid(status_valid),
                .status_row(reported_row), .status_device(status_device),
                .status_open(status_open), .status_short(status_short),
                .status_temp_warn(status_temp_warn), .status_temp_error(status_temp_error),
                .led_clk(led_clk), .led_sdi(led_sdi), .led_mode(led_mode), .led_ld(led_ld),
                .led_oen(led_oen), .led_gsclk(led_gsclk), .led_sdo(led_sdo)
            );
        end
    endgenerate

    /* verilator lint_off WIDTH */
    assign status_row = reported_row;  // widened with zeros
    /* verilator lint_on WIDTH */

    led_row_driver #(
        .ROWS(ROWS), .ACTIVE_LOW(ROW_ACTIVE_LOW), .LAG(LAG), .DEAD(DEAD), .ROW_WIDTH(ROW_WIDTH)
    ) rows (
        .clk(clk), .reset(reset),
        .lit(lit), .wanted(row_wanted), .number(row_number), .ready(row_ready),
        .lines(led_row), .address(led_row_address), .enable(led_row_enable)
    );

endmodule

`default_nettype wire
