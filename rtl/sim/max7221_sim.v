// MAX7221: a MAX7219 with a chip select, and outputs that float when off. Simulation only.
//
// It has the datasheet's delays and an oscillator of its own, and needs no reset.
//
// The instance `check` judges the host, and measures the light: see docs/verilog-bench.md.

`timescale 1ns/1ps
`default_nettype none

module max7221_sim #(
    parameter integer DIGIT_RATE_HZ = 6400,     // digits a second: 800 Hz for a scan of all eight
    parameter [63:0]  CHECK         = "report"  // or "fatal", or "off"
) (
    input  wire       clk,
    input  wire       din,
    input  wire       cs,   // active low
    output wire       dout,
    output wire [7:0] dig,  // 0 or Z
    output wire [7:0] seg   // DP, then A to G, from bit 7 down: 1 or Z
);

    wire [7:0]   dig_level, seg_level;
    wire [127:0] registers;

    as1105_device_sim #(.PART(7221), .DIGITS(8), .DIGIT_RATE_HZ(DIGIT_RATE_HZ)) device (
        .clk(clk), .din(din), .load(cs), .dout(dout), .dig(dig_level), .seg(seg_level),
        .registers(registers)
    );

    max7221_drivers drivers (.dig_level(dig_level), .seg_level(seg_level), .dig(dig), .seg(seg));

    led_check #(.CHECK(CHECK), .PART(7221), .LONE(1'b1)) check (
        .clk(clk), .sdi(din), .ld(cs), .mode(1'b0), .oen(1'b0), .gsclk(1'b0), .pd(1'b0),
        .test(1'b0), .dig(dig_level), .out(seg_level), .dc({48{1'b1}}), .registers(registers)
    );

endmodule

`default_nettype wire
