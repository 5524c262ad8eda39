// AS1121: sixteen current sinks, dimmed by PWM on GSCLK. Synthesizable.
//
// clk_ref times the output delays and the LED test. It must be at least 10 MHz, and at least twice
// as fast as GSCLK. In a test bench, as1121_sim is faster and needs no such clock.

`timescale 1ns/1ps
`default_nettype none

module as1121 #(
    parameter         VARIANT    = "",  // "" or "B" (no output delay)
    parameter integer CLK_REF_HZ = 100_000_000
) (
    input  wire        clk_ref,
    input  wire        clk,
    input  wire        sdi,
    input  wire        mode,        // 0: greyscale, 1: dot correction
    input  wire        ld,
    input  wire        oen,         // high: outputs off, counter reset
    input  wire        gsclk,
    input  wire        pd,
    input  wire [15:0] led_open,    // the LED on OUTn is open
    input  wire        temp_warn,   // the die is above 125 C
    input  wire        temp_error,  // the die is above 150 C
    output wire        sdo,
    output wire        xerr,        // open drain
    output wire [15:0] out,         // 1 while OUTn sinks current
    output wire [95:0] dc           // OUTn's dot correction is dc[6*n +: 6]
);

    as1121_device #(
        .PART(1121), .VARIANT(VARIANT), .CLK_REF_HZ(CLK_REF_HZ),
        .GROUP_CHANNELS(4), .GROUP_DELAY_NS(VARIANT == "B" ? 0 : 25)  // Table 4: td
    ) device (
        .clk_ref(clk_ref),
        .clk(clk), .sdi(sdi), .mode(mode), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(pd),
        .test(1'b0), .led_open(led_open), .led_short(16'd0),
        .temp_warn(temp_warn), .temp_error(temp_error),
        .sdo(sdo), .xerr(xerr), .out(out), .dc(dc)
    );

endmodule

`default_nettype wire
