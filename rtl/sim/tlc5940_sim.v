// TLC5940: sixteen current sinks, dimmed by PWM on GSCLK. Simulation only.
//
// It has the datasheet's delays and needs no reset. VPRG and DCPRG read low when they are left open, as
// the fault inputs do.
//
// The instance `check` judges the host, and measures the light: see docs/verilog-bench.md.

`timescale 1ns/1ps
`default_nettype none

module tlc5940_sim #(
    parameter [95:0] EEPROM = {96{1'b1}},  // laid out as dc; nothing can write it
    parameter [63:0] CHECK  = "report"     // or "fatal", or "off"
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

    wire [191:0] gs;

    as1121_device_sim #(.PART(5940), .EEPROM(EEPROM)) device (
        .clk(sclk), .sdi(sin), .mode(vprg), .ld(xlat), .oen(blank), .gsclk(gsclk), .pd(1'b0),
        .test(dcprg), .led_open(led_open), .led_short(16'd0),
        .temp_warn(1'b0), .temp_error(temp_error),
        .sdo(sout), .xerr(xerr), .out(out), .dc(dc), .gs(gs)
    );

    led_check #(.CHECK(CHECK), .PART(5940), .LONE(1'b1)) check (
        .clk(sclk), .sdi(sin), .ld(xlat), .mode(vprg), .oen(blank), .gsclk(gsclk), .pd(1'b0),
        .test(dcprg), .dig(1'b0), .out(out), .dc(dc), .registers(gs)
    );

endmodule

`default_nettype wire
