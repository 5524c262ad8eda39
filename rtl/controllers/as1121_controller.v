`timescale 1ns/1ps
`default_nettype none

// Drives a chain of AS1121 or AS1112 from an AXI4-Stream. See docs/controllers.md.
//
// One frame is shifted during each PWM cycle and latched in the blank that follows. With nothing
// new to send, the picture goes out again, which is what brings the status words back.
//
// `rst` never cuts a frame or a cycle short. Both are finished, the outputs then stay blanked, and
// the chain is set up afresh once `rst` is low.
module as1121_controller #(
    parameter integer CLK_HZ = 100_000_000,
    parameter integer SERIAL_HZ = CLK_HZ < 60_000_000 ? CLK_HZ / 2 : 30_000_000,  // at most
    parameter integer DEVICES = 1,
    parameter CHIP = "AS1121",  // or "AS1112"
    parameter integer GSCLK_HZ = CHIP == "AS1112" ? 30_000_000 : 5_000_000,  // at most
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

    localparam IS_AS1112 = CHIP == "AS1112";

    // Times from Table 5 of both datasheets, rounded up to whole clocks. A clock phase of 16 ns
    // covers SDI's setup and hold times, and a step of 20 ns those of every other pin.
    localparam integer CLK_KHZ = (CLK_HZ + 999) / 1000;
    localparam integer SHORTEST = 2 * ((CLK_KHZ * 16 + 999_999) / 1_000_000);
    localparam integer STEP = (CLK_KHZ * 20 + 999_999) / 1_000_000;

    function integer period_of(input integer hz);
        begin
            period_of = hz > 0 ? (CLK_HZ + hz - 1) / hz : 0;
            if (period_of < SHORTEST) period_of = SHORTEST;
        end
    endfunction

    localparam integer PERIOD = period_of(SERIAL_HZ);

    // GSCLK's period in 64ths of a clock. Where the frame takes longer than 4096 of the shortest,
    // the cycle is stretched to match it, so that the LEDs do not wait in the dark.
    localparam integer FASTEST_64THS = 64 * period_of(GSCLK_HZ);
    localparam integer FRAME_64THS = 3 * DEVICES * PERIOD;  // 192 x 64 / 4096 = 3
    localparam integer GSCLK_64THS = FRAME_64THS > FASTEST_64THS ? FRAME_64THS : FASTEST_64THS;
    localparam integer GSCLK_PERIOD = GSCLK_64THS / 64;

    generate
        if (CHIP != "AS1121" && !IS_AS1112) begin : bad_chip
            CHIP_must_be_AS1121_or_AS1112 stop ();
        end else if (CLK_HZ < 2_000 || CLK_HZ > 500_000_000) begin : bad_clock
            CLK_HZ_must_be_2_kHz_to_500_MHz stop ();
        end else if (SERIAL_HZ < 1_000 || SERIAL_HZ > 30_000_000) begin : bad_rate
            SERIAL_HZ_must_be_1_kHz_to_30_MHz stop ();
        end else if (SERIAL_HZ > CLK_HZ / 2) begin : bad_ratio
            SERIAL_HZ_must_be_at_most_half_of_CLK_HZ stop ();
        end else if (GSCLK_HZ < 1_000 || GSCLK_HZ > (IS_AS1112 ? 30_000_000 : 5_000_000))
        begin : bad_gsclk
            GSCLK_HZ_must_be_1_kHz_to_5_MHz_or_to_30_MHz_on_the_AS1112 stop ();
        end else if (DEVICES < 1 || DEVICES > 256) begin : bad_devices
            DEVICES_must_be_1_to_256 stop ();
        end else if (DOT_CORRECTION < 0 || DOT_CORRECTION > 63) begin : bad_dot_correction
            DOT_CORRECTION_must_be_0_to_63 stop ();
        end
    endgenerate

    localparam integer ADDRESS_WIDTH = $clog2(16 * DEVICES);
    localparam integer LAST_CHANNEL = 16 * DEVICES - 1;

    // Each state is named for what happens when its step is over.
    localparam [2:0] CHOOSE = 3'd0, FETCH = 3'd1, RUN = 3'd2, BLANK = 3'd3, LATCH = 3'd4,
                     UNLATCH = 3'd5;

    reg [2:0] state = CHOOSE;
    reg want_setup = 1'b1;
    reg setting_up = 1'b0;    // the frame on the wire is DOT_CORRECTION
    reg has_picture = 1'b0;   // the chips and the front bank hold one
    reg holds_status = 1'b0;  // the last latch left status words in the shift registers
    reg sending = 1'b0;
    reg [ADDRESS_WIDTH-1:0] index = {ADDRESS_WIDTH{1'b0}};

    wire        full, dest, taken, shifting, rising, counting, quiet;
    wire [11:0] value;

    wire step = quiet && !sending && !shifting && !counting;
    wire frame_sent = taken && index == 0;

    always @(posedge clk) begin
        if (taken) index <= index - 1'b1;
        if (frame_sent) sending <= 1'b0;

        if (step) case (state)
            CHOOSE: begin
                if (want_setup ? !rst : full || has_picture) begin
                    state <= FETCH;
                    led_mode <= want_setup || (full && dest);
                    setting_up <= want_setup;
                    want_setup <= 1'b0;
                end
                if (want_setup) has_picture <= 1'b0;
                index <= LAST_CHANNEL[ADDRESS_WIDTH-1:0];
            end
            FETCH: state <= RUN;  // the RAM needs a clock
            RUN: begin
                state <= BLANK;
                sending <= 1'b1;
                led_oen <= !has_picture;  // the chips power up at full brightness
            end
            BLANK: begin
                state <= LATCH;
                led_oen <= 1'b1;
            end
            LATCH: begin
                state <= UNLATCH;
                led_ld <= 1'b1;
                holds_status <= !led_mode;
                if (!led_mode) has_picture <= 1'b1;
            end
            default: begin
                state <= CHOOSE;
                led_ld <= 1'b0;
            end
        endcase

        if (rst) want_setup <= 1'b1;
    end

    // Dot correction is read from the back bank, so that the front one keeps the picture.
    led_frame_buffer #(
        .WIDTH(12), .WORDS(16 * DEVICES), .ADDRESS_WIDTH(ADDRESS_WIDTH)
    ) buffer (
        .clk(clk), .rst(rst), .pause(want_setup),
        .tdata(s_axis_tdata[11:0]), .tdest(s_axis_tdest), .tlast(s_axis_tlast),
        .tvalid(s_axis_tvalid), .tready(s_axis_tready),
        .is_short(1'b0), .is_known(1'b1), .dropped(frame_dropped),
        .full(full), .dest(dest),
        .swap(step && state == CHOOSE && full && !dest),
        .discard(state == LATCH && led_mode && !setting_up && step),
        .read_back(led_mode), .read_address(index), .read_data(value)
    );

    wire [5:0] dot_correction = setting_up ? DOT_CORRECTION[5:0] : value[5:0];

    /* verilator lint_off PINCONNECTEMPTY */
    led_serial_shifter #(.WIDTH(12), .HIGH(PERIOD / 2), .LOW(PERIOD - PERIOD / 2)) shifter (
        .clk(clk), .word(led_mode ? {dot_correction, 6'd0} : value), .bits(led_mode ? 5'd6 : 5'd12),
        .slow(1'b0), .valid(sending), .taken(taken), .busy(shifting), .rising(rising), .ending(),
        .serial_clock(led_clk), .serial_data(led_sdi)
    );
    /* verilator lint_on PINCONNECTEMPTY */

    as1121_greyscale_clock #(
        .HIGH(GSCLK_PERIOD / 2), .LOW(GSCLK_PERIOD - GSCLK_PERIOD / 2), .FRACTION(GSCLK_64THS % 64)
    ) greyscale_clock (
        .clk(clk), .start(step && state == RUN && has_picture), .busy(counting), .gsclk(led_gsclk)
    );

    led_quiet_timer #(.CYCLES(STEP)) step_timer (
        .clk(clk), .restart(quiet || sending || shifting || counting), .quiet(quiet)
    );

    // Bits 191:176 are open LEDs, 175 the thermal error, 174 the warning and 15:0 shorted LEDs.
    // The last two mean nothing on an AS1121.
    wire [16:0] as1112_flags;

    led_status_receiver #(
        .DEVICES(DEVICES), .BITS(192), .KEEP({{18{1'b1}}, 158'd0, {16{1'b1}}}), .KEPT(34)
    ) status (
        .clk(clk), .pin(led_sdo), .sample(rising && holds_status && !led_mode),
        .valid(status_valid), .device(status_device),
        .report({status_open, status_temp_error, as1112_flags})
    );

    assign {status_temp_warn, status_short} = IS_AS1112 ? as1112_flags : 17'd0;

endmodule

`default_nettype wire
