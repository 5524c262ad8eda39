// Internal: all the logic of the AS1121's family, and what sets its parts and variants apart.
//
// It knows nothing of time. as1121_device and as1121_device_sim add the output delays and the timer
// that tests the LEDs. Ports have the ams names, and a TLC5940's DCPRG comes in as TEST.

`timescale 1ns/1ps
`default_nettype none

module as1121_core #(
    parameter integer PART    = 1121,  // 1121, 1112, 5940 or 5941
    parameter         VARIANT = "",
    parameter [95:0]  EEPROM  = {96{1'b1}}
) (
    input  wire         clk,
    input  wire         sdi,
    input  wire         mode,
    input  wire         ld,
    input  wire         oen,
    input  wire         gsclk,
    input  wire         pd,
    input  wire         test_low,   // TEST is driven low; an open pin is neither low nor high
    input  wire         test_high,
    input  wire         any_open,
    input  wire         temp_warn,
    input  wire         temp_error,
    output wire         sdo,
    output wire         xerr_low,
    output wire [15:0]  lit,        // the outputs before their delays
    output wire [95:0]  dc,

    // What LD and GSCLK sample from other clock domains. These are ports, and gs is looped back
    // outside, so that a simulation can present each as it was just before the edge.
    input  wire [15:0]  status_open,
    input  wire [15:0]  status_short,
    input  wire         status_warn,
    input  wire         status_error,
    output wire [191:0] gs,
    input  wire [191:0] pwm_gs
);

    localparam [0:0] AS1112 = PART == 1112;
    localparam [0:0] IS_TLC = PART == 5940 || PART == 5941;

    generate
        if (PART == 1121 && VARIANT != "" && VARIANT != "B") begin : bad_as1121_variant
            as1121_needs_a_VARIANT_that_is_empty_or_B stop ();
        end
        if (AS1112 && VARIANT != "" && VARIANT != "B" && VARIANT != "C") begin : bad_as1112_variant
            as1112_needs_a_VARIANT_that_is_empty_B_or_C stop ();
        end
    endgenerate

    // AS1112 Table 1: the B and C parts have no PD, and want TEST high.
    localparam [0:0] AS1112_B_OR_C = AS1112 && VARIANT != "";

    wire powered    = AS1112_B_OR_C || !pd;
    wire test_wrong = AS1112 && (AS1112_B_OR_C ? test_low : test_high);

    generate
        if (IS_TLC) begin : ti
            wire [95:0] dc_register;
            wire [16:0] unused_flags = {status_short, status_warn};

            tlc5940_serial serial (
                .sclk(clk), .sin(sdi), .mode(mode), .xlat(ld),
                .open_flags(status_open), .error_flag(status_error), .dc_in_force(dc),
                .sout(sdo), .gs(gs), .dc(dc_register)
            );

            // TLC5940 Table 3. Assumed: a TLC5941 with TEST low is one with a blank EEPROM.
            assign dc = test_low ? EEPROM : dc_register;
        end else begin : ams
            // Assumed: the port is deaf in power-down. Only the AS1112 reports shorts and the warning.
            as1121_serial serial (
                .enable(powered), .clk(clk), .sdi(sdi), .mode(mode), .ld(ld),
                .open_flags(status_open), .short_flags(AS1112 ? status_short : 16'd0),
                .warn_flag(AS1112 && status_warn), .error_flag(status_error),
                .sdo(sdo), .gs(gs), .dc(dc)
            );
        end
    endgenerate

    wire [15:0] pwm_lit;

    led_classic_pwm #(.CHANNELS(16), .BITS(12)) pwm (
        .clk(gsclk), .clear(oen), .gs(pwm_gs), .lit(pwm_lit)
    );

    // Assumed: power-down and a wrong TEST level mask the outputs while the counter runs on.
    assign lit = powered && !test_wrong ? pwm_lit : 16'd0;

    // "XERR Truth Table". Assumed: with OEN low, MODE makes no difference.
    assign xerr_low = !oen ? any_open || temp_error : mode && !IS_TLC ? temp_warn : temp_error;

endmodule

`default_nettype wire
