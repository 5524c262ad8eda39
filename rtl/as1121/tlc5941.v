// TLC5941: a TLC5940 without the EEPROM. Synthesizable.
//
// clk_ref times the output delays and the LED test. It must be at least 10 MHz, and at least twice
// as fast as GSCLK. In a test bench, tlc5941_sim is faster and needs no such clock.

`timescale 1ns/1ps
`default_nettype none

module tlc5941 #(
    parameter integer CLK_REF_HZ = 100_000_000
) (
    input  wire        clk_ref,
    input  wire        sclk,
    input  wire        sin,
    input  wire        mode,        // 0: greyscale, 1: dot correction
    input  wire        xlat,        // high: the register that MODE selects is open
    /* verilator lint_off SYNCASYNCNET */  // it clears the counter, and masks what XLAT samples
    input  wire        blank,       // high: outputs off, counter reset
    /* verilator lint_on SYNCASYNCNET */
    input  wire        gsclk,
    input  wire        test,        // tie high
    input  wire [15:0] led_open,    // the LED on OUTn is open
    input  wire        temp_error,  // the die is above 160 C
    output wire        sout,
    output wire        xerr,        // open drain
    output wire [15:0] out,         // 1 while OUTn sinks current
    output wire [95:0] dc           // OUTn's dot correction is dc[6*n +: 6]
);

    as1121_device #(
        .PART(5941), .CLK_REF_HZ(CLK_REF_HZ),
        .GROUP_CHANNELS(1), .GROUP_DELAY_NS(20)  // td
    ) device (
        .clk_ref(clk_ref),
        .clk(sclk), .sdi(sin), .mode(mode), .ld(xlat), .oen(blank), .gsclk(gsclk), .pd(1'b0),
        .test(test), .led_open(led_open), .led_short(16'd0),
        .temp_warn(1'b0), .temp_error(temp_error),
        .sdo(sout), .xerr(xerr), .out(out), .dc(dc)
    );

endmodule

`default_nettype wire
