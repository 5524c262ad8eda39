// Internal, simulation only: q is the value that d had before the present instant, by being 1 ps late.
//
// Whatever samples q at the very instant that d changes gets the old value, in any delta order.

`timescale 1ns/1ps
`default_nettype none

module led_just_before #(
    parameter integer WIDTH = 1
) (
    input  wire [WIDTH-1:0] d,
    output reg  [WIDTH-1:0] q = {WIDTH{1'b0}}
);

    initial forever begin
        #0.001 q = d;
        @(d);
    end

endmodule

`default_nettype wire
