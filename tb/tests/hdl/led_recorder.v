// Logs every change of a signal to "<NAME>.<DEVICE>.rec", which support/board_recorder.py reads in
// batches, so that Python need not wake for any of them.
//
// A line holds the time in ps as 20 columns of decimal, then the value in binary.
`timescale 1ps / 1ps
`default_nettype none

module led_recorder #(
    parameter NAME   = "",
    parameter DEVICE = -1,  // -1: a signal of the chain as a whole
    parameter WIDTH  = 1,
    parameter LETTER = 0    // 1: `value` is the level already written as a character
) (
    input wire [WIDTH-1:0] value
);
  reg [8*64-1:0] path;
  integer file;

  initial begin
    $sformat(path, "%0s.%0d.rec", NAME, DEVICE);
    file = $fopen(path, "ab");  // Appending lets the reader empty the file behind us.
    forever begin
`ifdef __ICARUS__
      // The same line at half the cost: with no format to parse, Icarus still gives $time so.
      $fdisplayb(file, $time, value);
`else
      if (LETTER != 0) $fwrite(file, "%20d%s\n", $time, value);
      else $fwrite(file, "%20d%b\n", $time, value);
`endif
      @(value);
    end
  end
endmodule

`default_nettype wire
