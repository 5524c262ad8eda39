`timescale 1ns/1ps
`default_nettype none

// Drives a chain of AS1122 from an AXI4-Stream. See docs/controllers.md.
//
// The chips may hold any picture at set-up, so their outputs stay off until ours is latched. An
// identifier turns them on ahead of its data, which is why a command follows the first picture.
//
// There is no latch pin. The chips latch a frame once its clock has been silent for a gap:
//
//              _   _       _   _   _       _                _
//   led_clki  / \_/ \ ... / \_/ \_/ \ ... / \______________/ \_
//   led_sdi   <  identifier  ><   values    >--- gap -----<
//
// `rst` never cuts a frame short, because the chips would take the silence for a latch. The frame
// on the wire is finished, and the chain is set up afresh once `rst` is low.
module as1122_controller #(
    parameter integer CLK_HZ = 100_000_000,
    parameter integer SERIAL_HZ = CLK_HZ < 10_000_000 ? CLK_HZ / 2 : 5_000_000,  // at most
    parameter integer DEVICES = 1,
    parameter integer DOT_CORRECTION = 63,  // of every channel, until the stream brings its own
    parameter integer FINISH_CYCLE = 0      // 1: a picture waits until a PWM cycle has been shown
) (
    input  wire        clk,
    input  wire        rst,

    // 12 x DEVICES values a frame, OUT0 of device 0 first
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire [15:0] s_axis_tdata,   // whole bytes; the value is in the low 12 or 6 bits
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire        s_axis_tdest,   // 0: greyscale, 1: dot correction
    input  wire        s_axis_tlast,
    input  wire        s_axis_tvalid,
    output wire        s_axis_tready,
    output wire        frame_dropped,

    input  wire [2:0]  command,        // bits 2:0 of every command register; sent when it changes
    input  wire        status_request, // runs the open-LED test and reads every device

    output wire        status_valid,
    output wire [7:0]  status_device,
    output wire [11:0] status_open,
    output wire        status_temp_warn,
    output wire        status_temp_error,
    output wire        status_power_on,

    output wire        led_clki,
    output wire        led_sdi,
    input  wire        led_sdo         // of the last device
);

    // Times from the AS1122 datasheet, Figure 20, rounded up to whole clocks.
    localparam integer CLK_KHZ = (CLK_HZ + 999) / 1000;
    localparam integer PERIOD = SERIAL_HZ > 0 ? (CLK_HZ + SERIAL_HZ - 1) / SERIAL_HZ : 2;
    localparam integer HIGH = PERIOD / 2;
    localparam integer LOW = PERIOD - HIGH;

    // Each device delays the clock by up to 8 ns and holds its CLKO high for up to 130 ns. Only
    // then does the last device begin its tCAPT, or change SDO (3 ns; 67 more are for the board).
    localparam integer FAR_END_NS = 8 * DEVICES + 130;
    localparam integer GAP = (CLK_KHZ * (FAR_END_NS + 2850) + 999_999) / 1_000_000;
    localparam integer SETTLE = (CLK_KHZ * (FAR_END_NS + 70) + 999_999) / 1_000_000;
    localparam integer READ_PERIOD = SETTLE > PERIOD ? SETTLE : PERIOD;

    generate
        if (CLK_HZ < 2_000_000 || CLK_HZ > 500_000_000) begin : bad_clock
            CLK_HZ_must_be_2_MHz_to_500_MHz stop ();
        end else if (SERIAL_HZ < 1_000_000 || SERIAL_HZ > 5_000_000) begin : bad_rate
            SERIAL_HZ_must_be_1_MHz_to_5_MHz stop ();
        end else if (SERIAL_HZ > CLK_HZ / 2) begin : bad_ratio
            SERIAL_HZ_must_be_at_most_half_of_CLK_HZ stop ();
        end else if (PERIOD > CLK_HZ / 1_000_000) begin : bad_divider
            SERIAL_HZ_rounds_down_to_less_than_1_MHz_so_raise_it stop ();
        end else if (DEVICES < 1 || DEVICES > 100) begin : bad_devices
            DEVICES_must_be_1_to_100 stop ();
        end else if (READ_PERIOD > CLK_HZ / 1_000_000) begin : bad_delay
            DEVICES_is_too_many_to_read_back_at_1_MHz_with_this_CLK_HZ stop ();
        end else if (DOT_CORRECTION < 0 || DOT_CORRECTION > 63) begin : bad_dot_correction
            DOT_CORRECTION_must_be_0_to_63 stop ();
        end else if (FINISH_CYCLE != 0 && FINISH_CYCLE != 1) begin : bad_finish_cycle
            FINISH_CYCLE_must_be_0_or_1 stop ();
        end
    endgenerate

    localparam integer ADDRESS_WIDTH = $clog2(12 * DEVICES);
    localparam integer LAST_CHANNEL = 12 * DEVICES - 1;
    localparam integer LAST_DEVICE = DEVICES - 1;

    localparam [1:0] GREYSCALE = 2'd0, DOT = 2'd1, COMMAND = 2'd2, STATUS = 2'd3;

    // These describe the frame on the wire.
    reg [1:0] kind = DOT;
    reg       setting_up = 1'b0;  // the frame holds DOT_CORRECTION, and not the stream's values
    reg       outputs_off = 1'b1;
    reg       sending = 1'b0;
    reg       at_identifier = 1'b0;
    reg [ADDRESS_WIDTH-1:0] index = {ADDRESS_WIDTH{1'b0}};
    reg [2:0] sent_command = 3'd0;
    reg       reads_status = 1'b0;

    // The frames that are waiting for the wire.
    reg want_setup = 1'b1;
    reg want_status = 1'b0;
    reg want_command = 1'b0;
    reg has_picture = 1'b0;  // a picture has been started since the set-up

    wire        full, dest, taken, busy, rising, quiet, cycle_over, starting;
    wire [11:0] value;

    led_startup_hold startup (.clk(clk), .hold(starting));

    wire reset = rst || starting;

    // The next frame is chosen a clock ahead, to keep the choice off the critical path.
    reg       start = 1'b0;
    reg [1:0] next_kind = DOT;
    reg       next_sets_up = 1'b0;

    wire idle = quiet && !sending && !start;
    wire frame_sent = taken && !at_identifier && index == 0;
    wire owes_read = kind == COMMAND && reads_status;

    always @(posedge clk) begin
        start <= 1'b0;
        if (idle) begin
            next_sets_up <= 1'b0;
            if (owes_read) begin
                // Even in reset: the chips will take the next burst for the read, whatever it is.
                {start, next_kind} <= {1'b1, STATUS};
            end else if (want_setup) begin
                {start, next_kind, next_sets_up} <= {!reset, DOT, 1'b1};
            end else if (full && (!want_command || kind == COMMAND || kind == STATUS)) begin
                // The stream and the commands take turns, so that neither can starve the other.
                {start, next_kind} <= {dest || cycle_over, dest ? DOT : GREYSCALE};
            end else begin
                {start, next_kind} <= {want_command, COMMAND};
            end
        end
    end

    always @(posedge clk) begin
        want_command <= want_status || command != sent_command || (outputs_off && has_picture);

        if (start) begin
            kind <= next_kind;
            setting_up <= next_sets_up;
            outputs_off <= next_sets_up || !has_picture;
            sending <= 1'b1;
            at_identifier <= next_kind != STATUS;
            index <= next_kind == COMMAND || next_kind == STATUS ? LAST_DEVICE[ADDRESS_WIDTH-1:0]
                                                                 : LAST_CHANNEL[ADDRESS_WIDTH-1:0];
            if (next_kind == GREYSCALE) has_picture <= 1'b1;
            if (next_sets_up) begin
                has_picture <= 1'b0;
                want_setup <= 1'b0;
                want_status <= 1'b1;  // the read clears the chips' power-on flags
            end
            if (next_kind == COMMAND) begin
                sent_command <= command;
                reads_status <= want_status;
                want_status <= 1'b0;
            end
        end else if (taken) begin
            at_identifier <= 1'b0;
            if (!at_identifier) index <= index - 1'b1;
            if (frame_sent) sending <= 1'b0;
        end

        if (status_request) want_status <= 1'b1;
        if (reset) want_setup <= 1'b1;
    end

    // The identifier and the command register are in the datasheet's figures 23 and 32.
    wire [7:0] identifier = {4'b1100, outputs_off, kind == COMMAND, kind == GREYSCALE, kind == DOT};
    wire [7:0] command_byte = {3'b000, reads_status, reads_status, sent_command};

    reg [11:0] word;
    reg [4:0]  bits;

    always @* begin
        if (at_identifier) {bits, word} = {5'd8, identifier, 4'd0};
        else case (kind)
            GREYSCALE: {bits, word} = {5'd12, value};
            DOT:       {bits, word} = {5'd6, setting_up ? DOT_CORRECTION[5:0] : value[5:0], 6'd0};
            COMMAND:   {bits, word} = {5'd8, command_byte, 4'd0};
            default:   {bits, word} = {5'd16, 12'd0};
        endcase
    end

    /* verilator lint_off PINCONNECTEMPTY */
    led_frame_buffer #(
        .WIDTH(12), .WORDS(12 * DEVICES), .ADDRESS_WIDTH(ADDRESS_WIDTH)
    ) buffer (
        .clk(clk), .rst(reset), .pause(want_setup),
        .tdata(s_axis_tdata[11:0]), .tdest(s_axis_tdest), .tlast(s_axis_tlast),
        .tvalid(s_axis_tvalid), .tready(s_axis_tready),
        .is_short(1'b0), .is_known(1'b1), .dropped(frame_dropped),
        .full(full), .dest(dest),
        .swap(start && !next_sets_up && (next_kind == GREYSCALE || next_kind == DOT)),
        .discard(1'b0), .read_back(1'b0), .read_address(index), .read_data(value)
    );

    led_serial_shifter #(
        .WIDTH(12), .HIGH(HIGH), .LOW(LOW), .SLOW_LOW(READ_PERIOD - HIGH)
    ) shifter (
        .clk(clk), .word(word), .bits(bits), .slow(kind == STATUS), .valid(sending),
        .taken(taken), .busy(busy), .rising(rising), .ending(),
        .serial_clock(led_clki), .serial_data(led_sdi)
    );
    /* verilator lint_on PINCONNECTEMPTY */

    // A reset begins a gap too: after an upset, the timer may have forgotten the last clock.
    led_quiet_timer #(.CYCLES(GAP)) gap (
        .clk(clk), .restart(sending || busy || (reset && !owes_read)), .quiet(quiet)
    );

    // A picture's latch restarts the cycle, and so may a command's. The slowest cycle is 4096 clocks
    // of 8 MHz, and the next picture may start its own length before the end of that.
    localparam integer REST_OF_CYCLE = (CLK_KHZ * 512 + 999) / 1000 - (8 + 144 * DEVICES) * PERIOD;

    generate
        if (FINISH_CYCLE == 1 && REST_OF_CYCLE > 0) begin : paced
            led_quiet_timer #(.CYCLES(REST_OF_CYCLE)) cycle (
                .clk(clk), .restart(busy && (kind == GREYSCALE || kind == COMMAND)),
                .quiet(cycle_over)
            );
        end else begin : unpaced
            assign cycle_over = 1'b1;
        end
    endgenerate

    // The status word is in the datasheet's figure 34.
    led_status_receiver #(.DEVICES(DEVICES), .BITS(16), .KEEP(16'h7fff), .KEPT(15)) status (
        .clk(clk), .pin(led_sdo), .realign(kind == COMMAND), .sample(rising && kind == STATUS),
        .valid(status_valid), .device(status_device),
        .report({status_power_on, status_temp_error, status_temp_warn, status_open})
    );

endmodule

`default_nettype wire
