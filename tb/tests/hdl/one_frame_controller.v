// The least controller that can stand in for the host: it turns on every AS1105's display test.
`timescale 1ns / 1ps
`default_nettype none

module one_frame_controller #(
    parameter DEVICES = 1
);
  localparam [15:0] DISPLAY_TEST = 16'h0F01;

  reg clk = 0, din = 0, load = 0;
  integer n;

  as1105_board #(.HOST(0), .DEVICES(DEVICES)) board ();
  assign board.clk  = clk;
  assign board.din  = din;
  assign board.load = load;

  initial begin
    for (n = 16 * DEVICES - 1; n >= 0; n = n - 1) begin
      din = DISPLAY_TEST[n%16];
      #100 clk = 1;
      #100 clk = 0;
    end
    #100 load = 1;
  end
endmodule

`default_nettype wire
