// A daisy chain of TLC5940s. Simulation only.
//
// Device 0 is nearest the host and has the low bits of each wide port and of EEPROM.
//
// The instance `check` judges the host, and measures the light: see docs/verilog-bench.md.

`timescale 1ns/1ps
`default_nettype none

module tlc5940_chain #(
    parameter integer          DEVICES    = 1,
    parameter [96*DEVICES-1:0] EEPROM     = ~0,
    parameter integer          CLK_REF_HZ = 0,        // 0: tlc5940_sim; otherwise tlc5940, on a clock made here
    parameter [63:0]           CHECK      = "report"  // or "fatal", or "off"
) (
    input  wire                  sclk,
    input  wire                  sin,
    input  wire                  vprg,
    input  wire                  xlat,
    input  wire                  blank,
    input  wire                  gsclk,
    input  wire                  dcprg,
    input  wire [16*DEVICES-1:0] led_open,
    input  wire [DEVICES-1:0]    temp_error,
    output wire                  sout,
    output wire                  xerr,  // open drain, with no pull-up here
    output wire [16*DEVICES-1:0] out,
    output wire [96*DEVICES-1:0] dc
);

    wire [192*DEVICES-1:0] gs;

    as1121_devices #(
        .PART(5940), .DEVICES(DEVICES), .EEPROM(EEPROM), .CLK_REF_HZ(CLK_REF_HZ), .PROBED(CHECK != "off")
    ) chips (
        .clk(sclk), .sdi(sin), .mode(vprg), .ld(xlat), .oen(blank), .gsclk(gsclk), .pd(1'b0),
        .test(dcprg), .led_open(led_open), .led_short({16*DEVICES{1'b0}}),
        .temp_warn({DEVICES{1'b0}}), .temp_error(temp_error),
        .sdo(sout), .xerr(xerr), .out(out), .dc(dc), .gs(gs)
    );

    led_check #(.CHECK(CHECK), .PART(5940), .DEVICES(DEVICES)) check (
        .clk(sclk), .sdi(sin), .ld(xlat), .mode(vprg), .oen(blank), .gsclk(gsclk), .pd(1'b0),
        .test(dcprg), .dig({DEVICES{1'b0}}), .out(out), .dc(dc), .registers(gs)
    );

    genvar d;
    generate
        for (d = 0; d < DEVICES; d = d + 1) begin : device
            /* verilator lint_off UNUSEDSIGNAL */  // one chip's pins, for a bench to look at
            wire        sin_pin  = chips.device[d].sdi_pin;
            wire        sout_pin = chips.device[d].sdo_pin;
            wire        xerr_pin = chips.device[d].xerr_low ? 1'b0 : 1'bz;
            wire [15:0] out_pin  = chips.device[d].out_pin;
            wire [95:0] dc_pin   = chips.device[d].dc_pin;
            /* verilator lint_on UNUSEDSIGNAL */
        end
    endgenerate

endmodule

`default_nettype wire
