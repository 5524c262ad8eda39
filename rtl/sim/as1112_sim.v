// AS1112: sixteen current sinks, dimmed by PWM on GSCLK. Simulation only.
//
// It has the datasheet's typical delays and needs no reset. MODE, PD, TEST and the fault inputs
// may be left open. On a two-state simulator, TEST must be tied high on the B and C parts.

`timescale 1ns/1ps
`default_nettype none

module as1112_sim #(
    parameter VARIANT = ""  // "", "B" (no PD, TEST high) or "C" (as B, no output delay)
) (
    input  wire        clk,
    input  wire        sdi,
    input  wire        mode,        // 0: greyscale, 1: dot correction
    input  wire        ld,
    input  wire        oen,         // high: outputs off, counter reset
    input  wire        gsclk,
    input  wire        pd,          // ignored by the B and C parts
    input  wire        test,        // tie low; high on the B and C parts
    input  wire [15:0] led_open,    // the LED on OUTn is open
    input  wire [15:0] led_short,   // the LED on OUTn is shorted
    input  wire        temp_warn,   // the die is above 125 C
    input  wire        temp_error,  // the die is above 150 C
    output wire        sdo,
    output wire        xerr,        // open drain
    output wire [15:0] out,         // 1 while OUTn sinks current
    output wire [95:0] dc           // OUTn's dot correction is dc[6*n +: 6]
);

    as1121_device_sim #(
        .PART(1112), .VARIANT(VARIANT),
        .OUT0_DELAY_NS(30),  // Table 7: tPD1, tPD3
        .GROUP_CHANNELS(1), .GROUP_DELAY_NS(VARIANT == "C" ? 0 : 30)  // Table 7: tD
    ) device (
        .clk(clk), .sdi(sdi), .mode(mode), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(pd),
        .test(test), .led_open(led_open), .led_short(led_short),
        .temp_warn(temp_warn), .temp_error(temp_error),
        .sdo(sdo), .xerr(xerr), .out(out), .dc(dc)
    );

endmodule

`default_nettype wire
