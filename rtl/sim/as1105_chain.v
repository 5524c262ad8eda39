// A daisy chain of AS1105s. Simulation only.
//
// Device 0 is nearest the host and has the low bits of each wide port.
//
// The instance `check` judges the host, and measures the light: see docs/verilog-bench.md.

`timescale 1ns/1ps
`default_nettype none

module as1105_chain #(
    parameter integer DEVICES       = 1,
    parameter integer DIGIT_RATE_HZ = 3200,
    parameter integer CLK_REF_HZ    = 0,        // 0: as1105_sim; otherwise as1105, on a clock made here
    parameter [63:0]  CHECK         = "report"  // or "fatal", or "off"
) (
    input  wire                 clk,
    input  wire                 din,
    input  wire                 load,
    output wire                 dout,
    output wire [4*DEVICES-1:0] dig,
    output wire [8*DEVICES-1:0] seg
);

    wire [128*DEVICES-1:0] registers;

    as1105_devices #(
        .PART(1105), .DIGITS(4), .DEVICES(DEVICES), .DIGIT_RATE_HZ(DIGIT_RATE_HZ), .CLK_REF_HZ(CLK_REF_HZ),
        .PROBED(CHECK != "off")
    ) chips (
        .clk(clk), .din(din), .load(load), .dout(dout), .dig(dig), .seg(seg),
        .registers(registers)
    );

    led_check #(.CHECK(CHECK), .PART(1105), .DEVICES(DEVICES)) check (
        .clk(clk), .sdi(din), .ld(load), .mode(1'b0), .oen(1'b0), .gsclk(1'b0), .pd(1'b0),
        .test(1'b0), .dig(dig), .out(seg), .dc({48*DEVICES{1'b1}}), .registers(registers)
    );

    genvar d;
    generate
        for (d = 0; d < DEVICES; d = d + 1) begin : device
            /* verilator lint_off UNUSEDSIGNAL */  // one chip's pins, for a bench to look at
            wire       din_pin  = chips.device[d].din_pin;
            wire       dout_pin = chips.device[d].dout_pin;
            wire [3:0] dig_pin  = chips.device[d].dig_pin;
            wire [7:0] seg_pin  = chips.device[d].seg_pin;
            /* verilator lint_on UNUSEDSIGNAL */
        end
    endgenerate

endmodule

`default_nettype wire
