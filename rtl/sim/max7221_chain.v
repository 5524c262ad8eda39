// A daisy chain of MAX7221s. Simulation only.
//
// Device 0 is nearest the host and has the low bits of each wide port. DIG and SEG float when
// they are off, with no pull-up or pull-down here.
//
// The instance `check` judges the host, and measures the light: see docs/verilog-bench.md.

`timescale 1ns/1ps
`default_nettype none

module max7221_chain #(
    parameter integer DEVICES       = 1,
    parameter integer DIGIT_RATE_HZ = 6400,
    parameter integer CLK_REF_HZ    = 0,        // 0: max7221_sim; otherwise max7221, on a clock made here
    parameter [63:0]  CHECK         = "report"  // or "fatal", or "off"
) (
    input  wire                 clk,
    input  wire                 din,
    input  wire                 cs,
    output wire                 dout,
    output wire [8*DEVICES-1:0] dig,
    output wire [8*DEVICES-1:0] seg
);

    wire [8*DEVICES-1:0]   dig_levels, seg_levels;
    wire [128*DEVICES-1:0] registers;

    as1105_devices #(
        .PART(7221), .DIGITS(8), .DEVICES(DEVICES), .DIGIT_RATE_HZ(DIGIT_RATE_HZ), .CLK_REF_HZ(CLK_REF_HZ),
        .PROBED(CHECK != "off")
    ) chips (
        .clk(clk), .din(din), .load(cs), .dout(dout), .dig(dig_levels), .seg(seg_levels),
        .registers(registers)
    );

    led_check #(.CHECK(CHECK), .PART(7221), .DEVICES(DEVICES)) check (
        .clk(clk), .sdi(din), .ld(cs), .mode(1'b0), .oen(1'b0), .gsclk(1'b0), .pd(1'b0),
        .test(1'b0), .dig(dig_levels), .out(seg_levels), .dc({48*DEVICES{1'b1}}), .registers(registers)
    );

    genvar d;
    generate
        for (d = 0; d < DEVICES; d = d + 1) begin : device
            /* verilator lint_off UNUSEDSIGNAL */  // one chip's pins, for a bench to look at
            wire       din_pin  = chips.device[d].din_pin;
            wire       dout_pin = chips.device[d].dout_pin;
            wire [7:0] dig_pin, seg_pin;
            /* verilator lint_on UNUSEDSIGNAL */

            // A two-state simulator carries Z through a port but not an assignment, so each has its own.
            max7221_drivers to_pins (
                .dig_level(chips.device[d].dig_pin), .seg_level(chips.device[d].seg_pin),
                .dig(dig_pin), .seg(seg_pin)
            );
            max7221_drivers to_ports (
                .dig_level(chips.device[d].dig_pin), .seg_level(chips.device[d].seg_pin),
                .dig(dig[8*d +: 8]), .seg(seg[8*d +: 8])
            );
        end
    endgenerate

endmodule

`default_nettype wire
