// Pins under the names that controllers give them, a prefix for each case.
`timescale 1ns / 1ps
`default_nettype none

module aliased_pins (
    input wire spi_sck, spi_mosi, spi_miso, spi_xlat, spi_blank, spi_gs_clk,
    input wire old_clk, old_sck, old_sdi, old_ld, old_miso, old_gsclk,
    input wire own_sclk, own_din, own_dout, own_cs,
    input wire out_sclk, out_dout, out_cs,
    input wire two_sck, two_sclk, two_sdi,
    input wire clk, sck, mosi, latch, gclk,
    input wire o_deco_sck, decoMosi, deco_xlat_o, deco_blank_o, deco_blank_r,
    input wire shift_srclk, shift_sdi,
    input wire wall_sclk, wall_xlat, left, right,
    input wire [1:3] wall_sin, wall_back,
    input wire [3:0] wall_row,
    input wire [7:0] spi_data,
    output wire used
);
  // Icarus drops signals that nothing reads.
  assign used = ^{
    spi_sck, spi_mosi, spi_miso, spi_xlat, spi_blank, spi_gs_clk, spi_data,
    old_clk, old_sck, old_sdi, old_ld, old_miso, old_gsclk, own_sclk, own_din, own_dout, own_cs,
    out_sclk, out_dout, out_cs, two_sck, two_sclk, two_sdi, clk, sck, mosi, latch, gclk,
    o_deco_sck, decoMosi, deco_xlat_o, deco_blank_o, deco_blank_r, shift_srclk, shift_sdi,
    wall_sclk, wall_xlat, left, right, wall_sin, wall_back, wall_row
  };
endmodule

`default_nettype wire
