// Signals with nothing behind them, for the tests of buses, monitors, drivers and stand-ins.
`ifdef COARSE_TIME
timeunit 1ns / 1ns;  // or the runner's default of 1 ps would still hold outside the module
`timescale 1ns / 1ns
`elsif FINE_TIME
`timescale 1ns / 1fs
`else
`timescale 1ns / 1ps
`endif
`default_nettype none

module loose_pins #(
    parameter IRQ = 0
) (
    input  wire        led_clki,
    input  wire        LED_SDI,
    input  wire        led_sdo,
    input  wire        led_clko,
    input  wire [23:0] led_out,
    input  wire [71:0] levels,
    input  wire        reset_n,
    input  wire [ 7:4] gpio,
    input  wire [ 7:0] to_chip,
    input  wire [ 2:0] from_chip,
    input  wire        gsclk,
    input  wire        rst,
    input  wire [ 0:3] rising,
    output wire        used,
    output wire        more_used
);
  // Icarus drops signals that nothing reads.
  assign used = ^{led_clki, LED_SDI, led_sdo, led_clko, led_out, levels, reset_n, gpio};
  assign more_used = ^{rising, to_chip, from_chip, gsclk, rst};
endmodule

`default_nettype wire
