`timescale 1ns/1ps
`default_nettype none

// Drives a chain of AS1121, AS1112, TLC5940 or TLC5941 from a stream. See docs/controllers.md.
//
// One frame is shifted during each PWM cycle and latched in the blank that follows. With nothing
// new to send, the picture goes out again, which is what brings the status words back.
//
//               cycle of picture 1      blank       cycle of picture 2
//                                    ___________
//   led_oen    _____________________/           \_____________________
//               _   _   _       _                  _   _   _       _
//   led_gsclk  / \_/ \_/ \ ... / \________________/ \_/ \_/ \ ... / \_
//   led_sdi    < picture 2 >---------------------< picture 3 >--------
//                                        ___
//   led_ld     _________________________/   \_________________________  ams chips
//                                        _____________
//              _________________________/             \_______________  TI chips
//
// The two makers' chips need their latch at different times, so each has a sequencer of its own.
//
// `rst` never cuts a frame or a cycle short. Both are finished, the outputs then stay blanked, and
// the chain is set up afresh once `rst` is low.
module as1121_controller #(
    parameter integer CLK_HZ = 100_000_000,
    parameter integer SERIAL_HZ = CLK_HZ < 60_000_000 ? CLK_HZ / 2 : 30_000_000,  // at most
    parameter integer DEVICES = 1,
    parameter [63:0]  CHIP = "AS1121",  // or "AS1112", "TLC5940" or "TLC5941"
    parameter integer GSCLK_HZ = CHIP == "AS1121" ? 5_000_000 : 30_000_000,  // at most
    parameter integer DOT_CORRECTION = 63  // of every channel, until the stream brings its own
) (
    input  wire        clk,
    input  wire        rst,

    // 16 x DEVICES values a frame, OUT0 of device 0 first
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire [15:0] s_axis_tdata,      // whole bytes; the value is in the low 12 or 6 bits
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire        s_axis_tdest,      // 0: greyscale, 1: dot correction
    input  wire        s_axis_tlast,
    input  wire        s_axis_tvalid,
    output wire        s_axis_tready,
    output wire        frame_dropped,

    output wire        status_valid,
    output wire [7:0]  status_device,
    output wire [15:0] status_open,
    output wire [15:0] status_short,      // AS1112 only
    output wire        status_temp_warn,  // AS1112 only
    output wire        status_temp_error,

    output wire        led_clk,
    output wire        led_sdi,
    output wire        led_mode,
    output wire        led_ld,
    output wire        led_oen,
    output wire        led_gsclk,
    input  wire        led_sdo            // of the last device
);

    localparam IS_AS1121 = CHIP == "AS1121";
    localparam IS_AS1112 = CHIP == "AS1112";
    localparam IS_TLC5941 = CHIP == "TLC5941";
    localparam IS_TLC = IS_TLC5941 || CHIP == "TLC5940";

    // Times from the datasheets' tables, rounded up to whole clocks. A clock phase of 16 ns covers
    // SDI's setup and hold times, a step of 20 ns those of every other pin, and the two together a
    // TLC's tsu5.
    localparam integer CLK_KHZ = (CLK_HZ + 999) / 1000;
    localparam integer SHORTEST = 2 * ((CLK_KHZ * 16 + 999_999) / 1_000_000);
    localparam integer STEP = (CLK_KHZ * 20 + 999_999) / 1_000_000;

    // A TLC's SOUT takes 30 ns. It gets 18 more for the board, as an ams chip's does at 30 MHz.
    localparam integer SETTLE = IS_TLC ? (CLK_KHZ * 48 + 999_999) / 1_000_000 : 0;
    localparam integer SHORTEST_SERIAL = SETTLE > SHORTEST ? SETTLE : SHORTEST;
    localparam integer SERIAL_DIVIDER = SERIAL_HZ > 0 ? (CLK_HZ + SERIAL_HZ - 1) / SERIAL_HZ : 0;
    localparam integer PERIOD = SERIAL_DIVIDER > SHORTEST_SERIAL ? SERIAL_DIVIDER : SHORTEST_SERIAL;

    // GSCLK's period in 64ths of a clock. Where the frame takes longer than 4096 of the shortest,
    // the cycle is stretched to match it, so that the LEDs do not wait in the dark.
    localparam integer GSCLK_DIVIDER = GSCLK_HZ > 0 ? (CLK_HZ + GSCLK_HZ - 1) / GSCLK_HZ : 0;
    localparam integer FASTEST_64THS = 64 * (GSCLK_DIVIDER > SHORTEST ? GSCLK_DIVIDER : SHORTEST);
    localparam integer FRAME_64THS = 3 * DEVICES * PERIOD;  // 192 x 64 / 4096 = 3
    localparam integer GSCLK_64THS = FRAME_64THS > FASTEST_64THS ? FRAME_64THS : FASTEST_64THS;
    localparam integer GSCLK_HIGH = GSCLK_64THS / 128;
    localparam integer GSCLK_LOW = GSCLK_64THS / 64 - GSCLK_HIGH;

    generate
        if (!IS_AS1121 && !IS_AS1112 && !IS_TLC) begin : bad_chip
            CHIP_must_be_AS1121_or_AS1112_or_TLC5940_or_TLC5941 stop ();
        end else if (CLK_HZ < 2_000 || CLK_HZ > 500_000_000) begin : bad_clock
            CLK_HZ_must_be_2_kHz_to_500_MHz stop ();
        end else if (SERIAL_HZ < 1_000 || SERIAL_HZ > 30_000_000) begin : bad_rate
            SERIAL_HZ_must_be_1_kHz_to_30_MHz stop ();
        end else if (SERIAL_HZ > CLK_HZ / 2) begin : bad_ratio
            SERIAL_HZ_must_be_at_most_half_of_CLK_HZ stop ();
        end else if (GSCLK_HZ < 1_000 || GSCLK_HZ > (IS_AS1121 ? 5_000_000 : 30_000_000))
        begin : bad_gsclk
            GSCLK_HZ_must_be_1_kHz_to_30_MHz_or_to_5_MHz_on_the_AS1121 stop ();
        end else if (DEVICES < 1 || DEVICES > 256) begin : bad_devices
            DEVICES_must_be_1_to_256 stop ();
        end else if (DOT_CORRECTION < 0 || DOT_CORRECTION > 63) begin : bad_dot_correction
            DOT_CORRECTION_must_be_0_to_63 stop ();
        end
    endgenerate

    localparam integer ADDRESS_WIDTH = $clog2(16 * DEVICES);
    localparam integer LAST_CHANNEL = 16 * DEVICES - 1;

    reg sending = 1'b0;
    reg [ADDRESS_WIDTH-1:0] index = {ADDRESS_WIDTH{1'b0}};

    wire        full, dest, taken, busy, rising, counting, starting;
    wire        want_setup, setting_up, swap, discard, holds_status;
    wire        rewind, start_frame, start_spare_clock, is_spare_clock, start_cycle;
    wire [11:0] value;

    led_startup_hold startup (.clk(clk), .hold(starting));

    wire reset = rst || starting;

    generate
        if (IS_TLC) begin : ti
            // tsuLOD is more than 1.51 us from the cycle's first rising GSCLK. The TLC5941's
            // datasheet wants greyscale to be written before the first dot correction.
            tlc5940_sequencer #(
                .STEP(STEP), .LED_TEST(GSCLK_LOW + CLK_KHZ * 1510 / 1_000_000 + 1),
                .BLACK_FIRST(IS_TLC5941)
            ) sequencer (
                .clk(clk), .starting(starting), .reset(reset),
                .frame_waits(full), .frame_is_dot(dest), .want_setup(want_setup),
                .swap(swap), .discard(discard), .rewind(rewind), .start_frame(start_frame),
                .start_spare_clock(start_spare_clock), .between_frames(is_spare_clock),
                .start_cycle(start_cycle), .shifting(sending || busy), .counting(counting),
                .setting_up(setting_up), .holds_status(holds_status),
                .led_mode(led_mode), .led_xlat(led_ld), .led_blank(led_oen)
            );
        end else begin : ams
            as1121_sequencer #(.STEP(STEP)) sequencer (
                .clk(clk), .starting(starting), .reset(reset),
                .frame_waits(full), .frame_is_dot(dest), .want_setup(want_setup),
                .swap(swap), .discard(discard), .rewind(rewind), .start_frame(start_frame),
                .start_cycle(start_cycle), .shifting(sending || busy), .counting(counting),
                .setting_up(setting_up), .holds_status(holds_status),
                .led_mode(led_mode), .led_ld(led_ld), .led_oen(led_oen)
            );
            assign {start_spare_clock, is_spare_clock} = 2'b00;
        end
    endgenerate

    // The spare clock is sent as a frame whose only word has one bit.
    always @(posedge clk) begin
        if (taken) index <= index - 1'b1;
        if (taken && index == 0) sending <= 1'b0;
        if (rewind) index <= LAST_CHANNEL[ADDRESS_WIDTH-1:0];
        if (start_spare_clock) index <= {ADDRESS_WIDTH{1'b0}};
        if (start_frame || start_spare_clock) sending <= 1'b1;
    end

    // Dot correction is read from the back bank, so that the front one keeps the picture.
    led_frame_buffer #(
        .WIDTH(12), .WORDS(16 * DEVICES), .ADDRESS_WIDTH(ADDRESS_WIDTH)
    ) buffer (
        .clk(clk), .rst(reset), .pause(want_setup),
        .tdata(s_axis_tdata[11:0]), .tdest(s_axis_tdest), .tlast(s_axis_tlast),
        .tvalid(s_axis_tvalid), .tready(s_axis_tready),
        .is_short(1'b0), .is_known(1'b1), .dropped(frame_dropped),
        .full(full), .dest(dest), .swap(swap), .discard(discard),
        .read_back(led_mode), .read_address(index), .read_data(value)
    );

    wire        is_zero = is_spare_clock || (IS_TLC5941 && setting_up);
    wire [5:0]  dot_correction = setting_up ? DOT_CORRECTION[5:0] : value[5:0];
    wire [11:0] word = led_mode ? {dot_correction, 6'd0} : is_zero ? 12'd0 : value;

    /* verilator lint_off PINCONNECTEMPTY */
    led_serial_shifter #(.WIDTH(12), .HIGH(PERIOD / 2), .LOW(PERIOD - PERIOD / 2)) shifter (
        .clk(clk), .word(word), .bits(is_spare_clock ? 5'd1 : led_mode ? 5'd6 : 5'd12),
        .slow(1'b0), .valid(sending), .taken(taken), .busy(busy), .rising(rising), .ending(),
        .serial_clock(led_clk), .serial_data(led_sdi)
    );
    /* verilator lint_on PINCONNECTEMPTY */

    as1121_greyscale_clock #(
        .HIGH(GSCLK_HIGH), .LOW(GSCLK_LOW), .FRACTION(GSCLK_64THS % 64)
    ) greyscale_clock (
        .clk(clk), .start(start_cycle), .busy(counting), .gsclk(led_gsclk)
    );

    // Bits 191:176 are open LEDs, 175 the thermal error, 174 the warning and 15:0 shorted LEDs.
    // The last two mean something only on an AS1112.
    wire [16:0] as1112_flags;

    led_status_receiver #(
        .DEVICES(DEVICES), .BITS(192), .KEEP({{18{1'b1}}, 158'd0, {16{1'b1}}}), .KEPT(34)
    ) status (
        .clk(clk), .pin(led_sdo), .realign(rewind),
        .sample(rising && holds_status && !led_mode && !is_spare_clock),
        .valid(status_valid), .device(status_device),
        .report({status_open, status_temp_error, as1112_flags})
    );

    assign {status_temp_warn, status_short} = IS_AS1112 ? as1112_flags : 17'd0;

endmodule

`default_nettype wire
