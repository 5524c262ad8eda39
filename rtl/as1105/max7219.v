// MAX7219: serially interfaced 8-digit LED driver. Synthesizable.
//
// clk_ref, of at least 12 MHz, runs the registers, the scan and the wake-up timer. In a test bench,
// max7219_sim is faster and needs no such clock.

`timescale 1ns/1ps
`default_nettype none

module max7219 #(
    parameter integer DIGIT_RATE_HZ = 6400,  // digits a second: 800 Hz for a scan of all eight
    parameter integer CLK_REF_HZ    = 100_000_000
) (
    input  wire       clk_ref,
    input  wire       clk,
    input  wire       din,
    input  wire       load,
    output wire       dout,
    output wire [7:0] dig,  // active low
    output wire [7:0] seg   // DP, then A to G, from bit 7 down
);

    as1105_device #(
        .PART(7219), .DIGITS(8), .DIGIT_RATE_HZ(DIGIT_RATE_HZ), .CLK_REF_HZ(CLK_REF_HZ)
    ) device (
        .clk_ref(clk_ref), .clk(clk), .din(din), .load(load), .dout(dout), .dig(dig), .seg(seg)
    );

endmodule

`default_nettype wire
