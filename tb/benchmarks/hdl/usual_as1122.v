// An AS1122 with a pin for the usual cocotb bench's Python clock: its PWM clock has none.
`timescale 1ns / 1ps
`default_nettype none

module usual_as1122 (
    input  wire        sample_clk,
    input  wire        clki,
    input  wire        sdi,
    input  wire        rst,
    output wire [11:0] out
);
  as1122_sim chip (.clki(clki), .sdi(sdi), .rst(rst), .out(out));

  // Icarus drops a pin that nothing reads.
  wire unused = !sample_clk;
endmodule

`default_nettype wire
