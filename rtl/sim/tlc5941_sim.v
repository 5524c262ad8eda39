// TLC5941: a TLC5940 without the EEPROM. Simulation only.
//
// It has the datasheet's delays and needs no reset. MODE, TEST and the fault inputs may be left open.
// On a two-state simulator, TEST must be tied high.
//
// The instance `check` judges the host, and measures the light: see docs/verilog-bench.md.

`timescale 1ns/1ps
`default_nettype none

module tlc5941_sim #(
    parameter [63:0] CHECK = "report"  // or "fatal", or "off"
) (
    input  wire        sclk,
    input  wire        sin,
    input  wire        mode,        // 0: greyscale, 1: dot correction
    input  wire        xlat,        // high: the register that MODE selects is open
    input  wire        blank,       // high: outputs off, counter reset
    input  wire        gsclk,
    input  wire        test,        // tie high
    input  wire [15:0] led_open,    // the LED on OUTn is open
    input  wire        temp_error,  // the die is above 160 C
    output wire        sout,
    output wire        xerr,        // open drain
    output wire [15:0] out,         // 1 while OUTn sinks current
    output wire [95:0] dc           // OUTn's dot correction is dc[6*n +: 6]
);

    wire [191:0] gs;

    as1121_device_sim #(.PART(5941)) device (
        .clk(sclk), .sdi(sin), .mode(mode), .ld(xlat), .oen(blank), .gsclk(gsclk), .pd(1'b0),
        .test(test), .led_open(led_open), .led_short(16'd0),
        .temp_warn(1'b0), .temp_error(temp_error),
        .sdo(sout), .xerr(xerr), .out(out), .dc(dc), .gs(gs)
    );

    led_check #(.CHECK(CHECK), .PART(5941), .LONE(1'b1)) check (
        .clk(sclk), .sdi(sin), .ld(xlat), .mode(mode), .oen(blank), .gsclk(gsclk), .pd(1'b0),
        .test(test), .dig(1'b0), .out(out), .dc(dc), .registers(gs)
    );

endmodule

`default_nettype wire
