// TLC5940: sixteen current sinks, dimmed by PWM on GSCLK. Simulation only.
//
// It has the datasheet's delays and needs no reset. VPRG and DCPRG read low when they are left open, as
// the fault inputs do.

`timescale 1ns/1ps
`default_nettype none

module tlc5940_sim #(
    parameter [95:0] EEPROM = {96{1'b1}}  // laid out as dc; nothing can write it
) (
    input  wire        sclk,
    input  wire        sin,
    input  wire        vprg,        // 0: greyscale, 1: dot correction
    input  wire        xlat,        // high: the register that VPRG selects is open
    input  wire        blank,       // high: outputs off, counter reset
    input  wire        gsclk,
    input  wire        dcprg,       // dot correction comes from 0: the EEPROM, 1: the register
    input  wire [15:0] led_open,    // the LED on OUTn is open
    input  wire        temp_error,  // the die is above 160 C
    output wire        sout,
    output wire        xerr,        // open drain
    output wire [15:0] out,         // 1 while OUTn sinks current
    output wire [95:0] dc           // OUTn's dot correction is dc[6*n +: 6]
);

    as1121_device_sim #(
        .PART(5940), .EEPROM(EEPROM),
        .OUT0_DELAY_NS(60),  // tpd1, tpd3
        .GROUP_CHANNELS(1), .GROUP_DELAY_NS(20)  // td
    ) device (
        .clk(sclk), .sdi(sin), .mode(vprg), .ld(xlat), .oen(blank), .gsclk(gsclk), .pd(1'b0),
        .test(dcprg === 1'b1), .led_open(led_open), .led_short(16'd0),
        .temp_warn(1'b0), .temp_error(temp_error),
        .sdo(sout), .xerr(xerr), .out(out), .dc(dc)
    );

endmodule

`default_nettype wire
