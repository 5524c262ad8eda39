// AS1121: sixteen current sinks, dimmed by PWM on GSCLK. Simulation only.
//
// It has the datasheet's typical delays and needs no reset. MODE, PD and the fault inputs
// may be left open.
//
// The instance `check` judges the host, and measures the light: see docs/verilog-bench.md.

`timescale 1ns/1ps
`default_nettype none

module as1121_sim #(
    parameter        VARIANT = "",       // "" or "B" (no output delay)
    parameter [63:0] CHECK   = "report"  // or "fatal", or "off"
) (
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

    wire [191:0] gs;

    as1121_device_sim #(.PART(1121), .VARIANT(VARIANT)) device (
        .clk(clk), .sdi(sdi), .mode(mode), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(pd),
        .test(1'b0), .led_open(led_open), .led_short(16'd0),
        .temp_warn(temp_warn), .temp_error(temp_error),
        .sdo(sdo), .xerr(xerr), .out(out), .dc(dc), .gs(gs)
    );

    led_check #(.CHECK(CHECK), .PART(1121), .VARIANT(VARIANT), .LONE(1'b1)) check (
        .clk(clk), .sdi(sdi), .ld(ld), .mode(mode), .oen(oen), .gsclk(gsclk), .pd(pd),
        .test(1'b0), .dig(1'b0), .out(out), .dc(dc), .registers(gs)
    );

endmodule

`default_nettype wire
