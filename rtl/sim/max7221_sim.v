// MAX7221: a MAX7219 with a chip select, and outputs that float when off. Simulation only.
//
// It has the datasheet's delays and an oscillator of its own, and needs no reset.

`timescale 1ns/1ps
`default_nettype none

module max7221_sim #(
    parameter integer DIGIT_RATE_HZ = 6400  // digits a second: 800 Hz for a scan of all eight
) (
    input  wire       clk,
    input  wire       din,
    input  wire       cs,   // active low
    output wire       dout,
    output wire [7:0] dig,  // 0 or Z
    output wire [7:0] seg   // DP, then A to G, from bit 7 down: 1 or Z
);

    wire [7:0] dig_level, seg_level;

    as1105_device_sim #(.PART(7221), .DIGITS(8), .DIGIT_RATE_HZ(DIGIT_RATE_HZ)) device (
        .clk(clk), .din(din), .load(cs), .dout(dout), .dig(dig_level), .seg(seg_level)
    );

    max7221_drivers drivers (.dig_level(dig_level), .seg_level(seg_level), .dig(dig), .seg(seg));

endmodule

`default_nettype wire
