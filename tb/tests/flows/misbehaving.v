// Does whatever the macro ACTION says, 10 ns after it starts.
`timescale 1ns / 1ps

module misbehaving #(
    parameter [63:0] NUMBER = 1
);
  wire [63:0] number = NUMBER;

  initial begin
    #10;
    `ACTION
  end
endmodule
