// The events that every controller has. The source's tlast ends a good frame or a wrong one.
`timescale 1ns / 1ps
`default_nettype none

module controller_events (
    input wire clk,
    input wire rst,
    input wire last_beat,
    input wire complete,
    input wire [8*40-1:0] phase
);
  controller_event #("reset") reset (clk, rst, phase);
  controller_event #("good frame", 0) good (clk, last_beat && complete && !rst, phase);
  controller_event #("wrong frame", 0) wrong (clk, last_beat && !complete && !rst, phase);
endmodule

`default_nettype wire
