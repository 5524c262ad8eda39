// MAX7219: serially interfaced 8-digit LED driver. Simulation only.
//
// It has the datasheet's delays and an oscillator of its own, and needs no reset.

`timescale 1ns/1ps
`default_nettype none

module max7219_sim #(
    parameter integer DIGIT_RATE_HZ = 6400  // digits a second: 800 Hz for a scan of all eight
) (
    input  wire       clk,
    input  wire       din,
    input  wire       load,
    output wire       dout,
    output wire [7:0] dig,  // active low
    output wire [7:0] seg   // DP, then A to G, from bit 7 down
);

    as1105_device_sim #(.PART(7219), .DIGITS(8), .DIGIT_RATE_HZ(DIGIT_RATE_HZ)) device (
        .clk(clk), .din(din), .load(load), .dout(dout), .dig(dig), .seg(seg)
    );

endmodule

`default_nettype wire
