// MAX7221: a MAX7219 with a chip select, and outputs that float when off. Synthesizable.
//
// clk_ref, of at least 12 MHz, runs the registers, the scan and the wake-up timer. In a test bench,
// max7221_sim is faster and needs no such clock.

`timescale 1ns/1ps
`default_nettype none

module max7221 #(
    parameter integer DIGIT_RATE_HZ = 6400,  // digits a second: 800 Hz for a scan of all eight
    parameter integer CLK_REF_HZ    = 100_000_000
) (
    input  wire       clk_ref,
    input  wire       clk,
    input  wire       din,
    input  wire       cs,   // active low
    output wire       dout,
    output wire [7:0] dig,  // 0 or Z
    output wire [7:0] seg   // DP, then A to G, from bit 7 down: 1 or Z
);

    wire [7:0] dig_level, seg_level;

    as1105_device #(
        .PART(7221), .DIGITS(8), .DIGIT_RATE_HZ(DIGIT_RATE_HZ), .CLK_REF_HZ(CLK_REF_HZ)
    ) device (
        .clk_ref(clk_ref), .clk(clk), .din(din), .load(cs), .dout(dout), .dig(dig_level), .seg(seg_level)
    );

    max7221_drivers drivers (.dig_level(dig_level), .seg_level(seg_level), .dig(dig), .seg(seg));

endmodule

`default_nettype wire
