// Internal: two-flop synchroniser for independent bits.
//
// A change at time t shows on q at the second rising clk after t, so a register that q feeds acts
// at the third. The bits of a bus may arrive one period apart.

`timescale 1ns/1ps
`default_nettype none

module led_sync #(
    parameter integer     WIDTH = 1,
    parameter [WIDTH-1:0] INIT  = {WIDTH{1'b0}}
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] d,
    output reg  [WIDTH-1:0] q = INIT
);

    reg [WIDTH-1:0] metastable = INIT;

    always @(posedge clk) {q, metastable} <= {metastable, d};

endmodule

`default_nettype wire
