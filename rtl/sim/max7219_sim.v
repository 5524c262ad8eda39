// MAX7219: serially interfaced 8-digit LED driver. Simulation only.
//
// It has the datasheet's delays and an oscillator of its own, and needs no reset.
//
// The instance `check` judges the host, and measures the light: see docs/verilog-bench.md.

`timescale 1ns/1ps
`default_nettype none

module max7219_sim #(
    parameter integer DIGIT_RATE_HZ = 6400,     // digits a second: 800 Hz for a scan of all eight
    parameter [63:0]  CHECK         = "report"  // or "fatal", or "off"
) (
    input  wire       clk,
    input  wire       din,
    input  wire       load,
    output wire       dout,
    output wire [7:0] dig,  // active low
    output wire [7:0] seg   // DP, then A to G, from bit 7 down
);

    wire [127:0] registers;

    as1105_device_sim #(.PART(7219), .DIGITS(8), .DIGIT_RATE_HZ(DIGIT_RATE_HZ)) device (
        .clk(clk), .din(din), .load(load), .dout(dout), .dig(dig), .seg(seg),
        .registers(registers)
    );

    led_check #(.CHECK(CHECK), .PART(7219), .LONE(1'b1)) check (
        .clk(clk), .sdi(din), .ld(load), .mode(1'b0), .oen(1'b0), .gsclk(1'b0), .pd(1'b0),
        .test(1'b0), .dig(dig), .out(seg), .dc({48{1'b1}}), .registers(registers)
    );

endmodule

`default_nettype wire
