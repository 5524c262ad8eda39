// Logs every change of a signal to "<NAME>.<DEVICE>.rec", which support/board_recorder.py reads in
// batches, so that Python need not wake for any of them.
//
// A line holds the time in ps as 16 hex digits, then the value in binary.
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
  reg [63:0] now;  // Icarus does not pad $time itself.
  integer file;

  initial begin
    $sformat(path, "%0s.%0d.rec", NAME, DEVICE);
    file = $fopen(path, "ab");  // Appending lets the reader empty the file behind us.
    forever begin
      now = $time;
      if (LETTER != 0) $fwrite(file, "%h%s\n", now, value);
      else $fwrite(file, "%h%b\n", now, value);
      @(value);
    end
  end
endmodule

`default_nettype wire
