// Prints a signal a few times in each PWM cycle. That costs next to nothing, and shows afterwards
// that a bench with no checks really ran its workload.
`timescale 1ps / 1ps
`default_nettype none

module plain_probe #(
    parameter WIDTH = 1
) (
    input wire [WIDTH-1:0] value
);
  // The period shares no factor with a cycle, so the samples visit all its phases.
  always #100_000_007 $strobe("probe %0d %h", $time, value);
endmodule

`default_nettype wire
