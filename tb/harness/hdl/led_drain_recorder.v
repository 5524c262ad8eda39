// A led_recorder for an open-drain pin. A two-state simulator knows Z only beside the driver,
// so there `released` says when to log it. Elsewhere the pin speaks for itself.
`timescale 1ps / 1ps
`default_nettype none

module led_drain_recorder #(
    parameter NAME   = "",
    parameter DEVICE = -1
) (
    input wire value,
    input wire released
);
`ifdef VERILATOR
  wire [7:0] letter = released ? "z" : value ? "1" : "0";
  led_recorder #(NAME, DEVICE, 8, 1) recorder (letter);
`else
  led_recorder #(NAME, DEVICE, 1, 0) recorder (value);
`endif
endmodule

`default_nettype wire
