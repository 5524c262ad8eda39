`timescale 1ns/1ps
`default_nettype none

// Drives a chain of AS1121, AS1112, TLC5940 or TLC5941 from a stream. See docs/controllers.md.
//
// One frame is shifted during each PWM cycle and latched in the blank that follows. With nothing
// new to send, the picture goes out again, which is what brings the status words back.
//
// A TLC takes its open-LED flags as XLAT falls, and only of LEDs that are lit then. So its XLAT
// stays high into the next cycle. A spare clock follows, which loads the status word, and is also
// the 193rd that the datasheet asks for after dot correction.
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
    output reg         led_mode = 1'b0,
    output reg         led_ld = 1'b0,
    output reg         led_oen = 1'b1,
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

    function integer period_of(input integer hz);
        begin
            period_of = hz > 0 ? (CLK_HZ + hz - 1) / hz : 0;
            if (period_of < SHORTEST) period_of = SHORTEST;
        end
    endfunction

    // A TLC's SOUT takes 30 ns. It gets 18 more for the board, as an ams chip's does at 30 MHz.
    localparam integer SETTLE = IS_TLC ? (CLK_KHZ * 48 + 999_999) / 1_000_000 : 0;
    localparam integer PERIOD = period_of(SERIAL_HZ) > SETTLE ? period_of(SERIAL_HZ) : SETTLE;

    // GSCLK's period in 64ths of a clock. Where the frame takes longer than 4096 of the shortest,
    // the cycle is stretched to match it, so that the LEDs do not wait in the dark.
    localparam integer FASTEST_64THS = 64 * period_of(GSCLK_HZ);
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

    // Each state is named for what happens when its step is over. Only a TLC has the last two.
    localparam [2:0] CHOOSE = 3'd0, FETCH = 3'd1, RUN = 3'd2, BLANK = 3'd3, LATCH = 3'd4,
                     UNLATCH = 3'd5, LIGHT = 3'd6, SPARE_CLOCK = 3'd7;
    localparam [2:0] CYCLE_START = IS_TLC ? LIGHT : RUN;

    reg [2:0] state = CHOOSE;
    reg want_setup = 1'b1;
    reg setting_up = 1'b0;    // the frame on the wire is DOT_CORRECTION, or a TLC5941's zeros
    reg has_picture = 1'b0;   // the chips and the front bank hold one
    reg holds_status = 1'b0;  // the last latch left status words in the shift registers
    reg sending = 1'b0;
    reg [ADDRESS_WIDTH-1:0] index = {ADDRESS_WIDTH{1'b0}};

    wire        full, dest, taken, shifting, rising, counting, quiet, tested, starting;
    wire [11:0] value;

    led_startup_hold startup (.clk(clk), .hold(starting));

    wire reset = rst || starting;
    wire waiting = sending || shifting || (IS_TLC ? state == BLANK && counting : counting);
    wire step = quiet && !waiting && (tested || state != UNLATCH);
    wire frame_sent = taken && index == 0;
    wire lights = has_picture && !(IS_TLC && want_setup);

    // A TLC's cycle is under way before its frame is chosen, and needs that frame even in reset.
    wire sets_up = want_setup && (!IS_TLC || led_oen);
    // The TLC5941 wants greyscale before its first dot correction, so its set-up is two frames.
    wire zeros_sent = IS_TLC5941 && setting_up && !led_mode;
    wire chosen = sets_up ? !reset : full || has_picture || zeros_sent || (IS_TLC && !led_oen);

    always @(posedge clk) begin
        if (taken) index <= index - 1'b1;
        if (frame_sent) sending <= 1'b0;

        if (step) begin
            led_ld <= state == LATCH || (IS_TLC && state == LIGHT);
            if (state == CYCLE_START) led_oen <= !lights;  // the chips power up lit, or may
            else if (state == BLANK || !IS_TLC) led_oen <= 1'b1;

            case (state)
                CHOOSE: begin
                    if (chosen) begin
                        state <= FETCH;
                        led_mode <= sets_up ? !IS_TLC5941 : zeros_sent || (full && dest);
                        setting_up <= sets_up || zeros_sent;
                    end
                    if (sets_up) {want_setup, has_picture, holds_status} <= 3'b000;
                    index <= LAST_CHANNEL[ADDRESS_WIDTH-1:0];
                end
                FETCH: state <= RUN;  // the RAM needs a clock
                RUN: {state, sending} <= {BLANK, 1'b1};
                BLANK: state <= LATCH;
                LATCH: begin
                    state <= IS_TLC ? LIGHT : UNLATCH;
                    holds_status <= !led_mode;
                    if (!led_mode && !setting_up) has_picture <= 1'b1;
                end
                LIGHT: state <= UNLATCH;
                UNLATCH: state <= IS_TLC && !led_mode ? SPARE_CLOCK : CHOOSE;
                default: {state, sending, index} <= {CHOOSE, IS_TLC, {ADDRESS_WIDTH{1'b0}}};
            endcase
        end

        if (reset) want_setup <= 1'b1;
    end

    // Dot correction is read from the back bank, so that the front one keeps the picture.
    led_frame_buffer #(
        .WIDTH(12), .WORDS(16 * DEVICES), .ADDRESS_WIDTH(ADDRESS_WIDTH)
    ) buffer (
        .clk(clk), .rst(reset), .pause(want_setup),
        .tdata(s_axis_tdata[11:0]), .tdest(s_axis_tdest), .tlast(s_axis_tlast),
        .tvalid(s_axis_tvalid), .tready(s_axis_tready),
        .is_short(1'b0), .is_known(1'b1), .dropped(frame_dropped),
        .full(full), .dest(dest),
        .swap(step && state == CHOOSE && full && !dest && !zeros_sent),
        .discard(state == LATCH && led_mode && !setting_up && step),
        .read_back(led_mode), .read_address(index), .read_data(value)
    );

    wire        spare = IS_TLC && state == CHOOSE;
    wire [5:0]  dot_correction = setting_up ? DOT_CORRECTION[5:0] : value[5:0];
    wire [11:0] word = led_mode ? {dot_correction, 6'd0} : spare || zeros_sent ? 12'd0 : value;

    /* verilator lint_off PINCONNECTEMPTY */
    led_serial_shifter #(.WIDTH(12), .HIGH(PERIOD / 2), .LOW(PERIOD - PERIOD / 2)) shifter (
        .clk(clk), .word(word), .bits(spare ? 5'd1 : led_mode ? 5'd6 : 5'd12),
        .slow(1'b0), .valid(sending), .taken(taken), .busy(shifting), .rising(rising), .ending(),
        .serial_clock(led_clk), .serial_data(led_sdi)
    );
    /* verilator lint_on PINCONNECTEMPTY */

    as1121_greyscale_clock #(
        .HIGH(GSCLK_HIGH), .LOW(GSCLK_LOW), .FRACTION(GSCLK_64THS % 64)
    ) greyscale_clock (
        .clk(clk), .start(step && state == CYCLE_START && lights), .busy(counting),
        .gsclk(led_gsclk)
    );

    led_quiet_timer #(.CYCLES(STEP)) step_timer (
        .clk(clk), .restart(starting || quiet || waiting), .quiet(quiet)
    );

    generate
        if (IS_TLC) begin : open_led_test
            // tsuLOD: more than 1.51 us from the cycle's first rising GSCLK.
            led_quiet_timer #(.CYCLES(GSCLK_LOW + CLK_KHZ * 1510 / 1_000_000 + 1)) timer (
                .clk(clk), .restart(state != UNLATCH), .quiet(tested)
            );
        end else begin : no_wait
            assign tested = 1'b1;
        end
    endgenerate

    // Bits 191:176 are open LEDs, 175 the thermal error, 174 the warning and 15:0 shorted LEDs.
    // The last two mean something only on an AS1112.
    wire [16:0] as1112_flags;

    led_status_receiver #(
        .DEVICES(DEVICES), .BITS(192), .KEEP({{18{1'b1}}, 158'd0, {16{1'b1}}}), .KEPT(34)
    ) status (
        .clk(clk), .pin(led_sdo), .realign(state == RUN),
        .sample(rising && holds_status && !led_mode && !spare),
        .valid(status_valid), .device(status_device),
        .report({status_open, status_temp_error, as1112_flags})
    );

    assign {status_temp_warn, status_short} = IS_AS1112 ? as1112_flags : 17'd0;

endmodule

`default_nettype wire
