// A led_recorder for pins that float when they are off. A two-state simulator knows Z only beside
// the driver, so there `released` says when to log it. Elsewhere the pins speak for themselves.
`timescale 1ps / 1ps
`default_nettype none

module led_drain_recorder #(
    parameter NAME   = "",
    parameter DEVICE = -1,
    parameter WIDTH  = 1
) (
    input wire [WIDTH-1:0] value,
    input wire [WIDTH-1:0] released
);
`ifdef VERILATOR
  wire [8*WIDTH-1:0] letters;
  for (genvar n = 0; n < WIDTH; n++) assign letters[8*n+:8] = released[n] ? "z" : value[n] ? "1" : "0";
  led_recorder #(NAME, DEVICE, 8 * WIDTH, 1) recorder (letters);
`else
  led_recorder #(NAME, DEVICE, WIDTH, 0) recorder (value);
`endif
endmodule

`default_nettype wire
