// Internal, simulation only: a chip of the AS1105's family: as1105_core with the datasheet's delays.

`timescale 1ns/1ps
`default_nettype none

module as1105_device_sim #(
    parameter integer PART          = 1105,
    parameter integer DIGITS        = 4,
    parameter integer DIGIT_RATE_HZ = 3200
) (
    input  wire              clk,
    input  wire              din,
    input  wire              load,
    output wire              dout,
    output wire [DIGITS-1:0] dig,
    output wire [7:0]        seg,
    output wire [127:0]      registers  // address a is registers[8*a +: 8]
);

    generate
        if (DIGIT_RATE_HZ < 1 || DIGIT_RATE_HZ > 10_000_000) begin : bad_digit_rate
            this_chip_needs_a_DIGIT_RATE_HZ_from_1_to_10_MHz stop ();
        end
    endgenerate

    // tDO is at most 25 ns. A MAX7221's DOUT can also move as CS falls, and must then beat tCSS.
    localparam real DOUT_NS  = PART == 7221 ? 20.0 : 25.0;
    localparam real WRITE_NS = 1.0;        // assumed; tCSH is 0, so a CLK that rises with LOAD is first
    localparam real WAKE_NS  = 250_000.0;  // "Shutdown Mode"

    localparam [63:0] STEP_HZ = DIGIT_RATE_HZ < 1 ? 64'd1 : 64'd32 * DIGIT_RATE_HZ;
    localparam [63:0] STEP_PS = (64'd1_000_000_000_000 + STEP_HZ / 2) / STEP_HZ;

    wire        clk_in, din_in, load_in, dout_early, write_clk, unused_selected;
    wire [11:0] word;

    as1105_pins #(.PART(PART)) pins (
        .clk_pin(clk), .din_pin(din), .load_pin(load), .clk(clk_in), .din(din_in), .load(load_in)
    );

    as1105_serial #(.PART(PART)) serial (
        .clk(clk_in), .din(din_in), .load(load_in),
        .selected(unused_selected), .word(word), .dout(dout_early)
    );

    led_transport_delay #(.DELAY_NS(DOUT_NS))  dout_delay  (.d(dout_early), .q(dout));
    led_transport_delay #(.DELAY_NS(WRITE_NS)) write_delay (.d(load_in),    .q(write_clk));

    wire                      shutdown, woken, running, external_clock, was_running, was_external;
    wire [$clog2(DIGITS)-1:0] last_digit, last_digit_before;

    led_on_timer #(.DELAY_NS(WAKE_NS)) wake_timer (.on(!shutdown), .expired(woken));

    // A step that ends at the very instant of a write comes first, so the scan sees the old state.
    led_just_before #(.WIDTH(2 + $clog2(DIGITS))) for_scan (
        .d({running, running && external_clock, last_digit}),
        .q({was_running, was_external, last_digit_before})
    );

    // The scan needs a clock edge for each step, and one as it stops. Each of those causes toggles a bit
    // of its own, which raises scan_clk. `served` then toggles too, and lowers it in the same instant.
    wire internal_steps;
    reg  external_steps = 1'b0;
    reg  stops          = 1'b0;
    reg  served         = 1'b0;
    wire scan_clk       = internal_steps ^ external_steps ^ stops ^ served;

    as1105_oscillator #(.STEP_NS(STEP_PS / 1000.0)) oscillator (
        .on(running && !external_clock), .steps(internal_steps)
    );

    always @(posedge clk_in) if (was_external) external_steps <= !external_steps;
    always @(negedge was_running) stops <= !stops;
    always @(posedge scan_clk) served <= !served;

    as1105_core #(.PART(PART), .DIGITS(DIGITS)) core (
        .write_clk(write_clk), .write(1'b1), .word(word),
        .shutdown(shutdown), .external_clock(external_clock), .woken(woken),
        .running(running), .scan_clk(scan_clk), .step(1'b1), .dig(dig), .seg(seg),
        .last_digit(last_digit), .scan_last_digit(last_digit_before), .scan_running(was_running)
    );

    assign registers = core.registers.by_address;

endmodule

`default_nettype wire
