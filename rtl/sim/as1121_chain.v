// A daisy chain of AS1121s. Simulation only.
//
// Device 0 is nearest the host and has the low bits of each wide port.
//
// The instance `check` judges the host, and measures the light: see docs/verilog-bench.md.

`timescale 1ns/1ps
`default_nettype none

module as1121_chain #(
    parameter integer DEVICES    = 1,
    parameter         VARIANT    = "",
    parameter integer CLK_REF_HZ = 0,        // 0: as1121_sim; otherwise as1121, on a clock made here
    parameter [63:0]  CHECK      = "report"  // or "fatal", or "off"
) (
    input  wire                  clk,
    input  wire                  sdi,
    input  wire                  mode,
    input  wire                  ld,
    input  wire                  oen,
    input  wire                  gsclk,
    input  wire                  pd,
    input  wire [16*DEVICES-1:0] led_open,
    input  wire [DEVICES-1:0]    temp_warn,
    input  wire [DEVICES-1:0]    temp_error,
    output wire                  sdo,
    output wire                  xerr,  // open drain, with no pull-up here
    output wire [16*DEVICES-1:0] out,
    output wire [96*DEVICES-1:0] dc
);

    wire [192*DEVICES-1:0] gs;

    as1121_devices #(
        .PART(1121), .DEVICES(DEVICES), .VARIANT(VARIANT), .CLK_REF_HZ(CLK_REF_HZ), .PROBED(CHECK != "off")
    ) chips (
        .clk(clk), .sdi(sdi), .mode(mode), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(pd),
        .test(1'b0), .led_open(led_open), .led_short({16*DEVICES{1'b0}}),
        .temp_warn(temp_warn), .temp_error(temp_error),
        .sdo(sdo), .xerr(xerr), .out(out), .dc(dc), .gs(gs)
    );

    led_check #(.CHECK(CHECK), .PART(1121), .VARIANT(VARIANT), .DEVICES(DEVICES)) check (
        .clk(clk), .sdi(sdi), .ld(ld), .mode(mode), .oen(oen), .gsclk(gsclk), .pd(pd),
        .test(1'b0), .dig({DEVICES{1'b0}}), .out(out), .dc(dc), .registers(gs)
    );

    genvar d;
    generate
        for (d = 0; d < DEVICES; d = d + 1) begin : device
            /* verilator lint_off UNUSEDSIGNAL */  // one chip's pins, for a bench to look at
            wire        sdi_pin  = chips.device[d].sdi_pin;
            wire        sdo_pin  = chips.device[d].sdo_pin;
            wire        xerr_pin = chips.device[d].xerr_low ? 1'b0 : 1'bz;
            wire [15:0] out_pin  = chips.device[d].out_pin;
            wire [95:0] dc_pin   = chips.device[d].dc_pin;
            /* verilator lint_on UNUSEDSIGNAL */
        end
    endgenerate

endmodule

`default_nettype wire
