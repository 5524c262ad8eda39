// Logs every change of a signal for harness/board/recorder.py, which reads them in batches, so that
// Python need not wake for any of them. An instance is named <NAME>_recorder.
//
// There are two ways to log. Icarus's own VCD writer takes a quarter off an AS1122 test, but a
// simulation has only one dump. Where the waves need that, and on other simulators,
// "<NAME>.<DEVICE>.rec" gets a line for each change: the time in ps as 20 columns of decimal, then
// the value in binary.
//
// The players and recorders add 13 to 18% to the simulator's instructions, as counted by callgrind.
// A recorder in C would cost less, but `make sim` would then need a C compiler.
`timescale 1ps / 1ps
`default_nettype none

`ifdef __ICARUS__
`ifndef WAVES
`define LED_RECORD_TO_DUMP
`endif
`endif

module led_recorder #(
    parameter NAME   = "",
    parameter DEVICE = -1,  // -1: a signal of the chain as a whole
    parameter WIDTH  = 1,
    parameter LETTER = 0    // 1: `value` is the level already written as a character
) (
    input wire [WIDTH-1:0] value
);
`ifdef LED_RECORD_TO_DUMP
  initial $dumpvars(0, value);
`else
  reg [8*64-1:0] path;
  integer file;

  task write_line;
    if (LETTER != 0) $fwrite(file, "%20d%s\n", $time, value);
    else $fwrite(file, "%20d%b\n", $time, value);
  endtask

  initial begin
    $sformat(path, "%0s.%0d.rec", NAME, DEVICE);
    file = $fopen(path, "wb");
    write_line;
`ifndef VERILATOR
    forever @(value) write_line;
`endif
  end

`ifdef VERILATOR
  // A loop that waits is a C++ coroutine, which is slow to compile. Here, initial blocks run first.
  always @(value) write_line;
`endif
`endif
endmodule

`default_nettype wire
