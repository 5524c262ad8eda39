// Writes the time and the settled value of `bits` to "<NAME>.log" at time 0, and at each change.
`timescale 1ps / 1ps
`default_nettype none

module change_log #(
    parameter NAME  = "",
    parameter WIDTH = 1
) (
    input wire [WIDTH-1:0] bits
);
  integer file;

  initial begin
    file = $fopen({NAME, ".log"}, "w");
    forever begin
      $fstrobe(file, "%0d %b", $time, bits);
      @(bits);
    end
  end
endmodule

`default_nettype wire
