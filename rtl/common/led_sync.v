// Internal: two-flop synchroniser for independent bits.
//
// A change at time t shows on q at the second rising clk after t, so a register that q feeds acts
// at the third. The bits of a bus may arrive one period apart. LATER adds that many plain stages.

`timescale 1ns/1ps
`default_nettype none

module led_sync #(
    parameter integer     WIDTH = 1,
    parameter [WIDTH-1:0] INIT  = {WIDTH{1'b0}},
    parameter integer     LATER = 0
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] d,
    output wire [WIDTH-1:0] q
);

    // Both stay flip-flops, side by side: a shift-register LUT resolves metastability badly.
    // ASYNC_REG tells Vivado so, altera_attribute and preserve tell Quartus, and keep tells Yosys.
    (* ASYNC_REG = "TRUE", keep = "true", preserve,
       altera_attribute = "-name SYNCHRONIZER_IDENTIFICATION FORCED_IF_ASYNCHRONOUS" *)
    reg [WIDTH-1:0] metastable = {WIDTH{1'b0}};
    (* ASYNC_REG = "TRUE", keep = "true", preserve,
       altera_attribute = "-name SYNCHRONIZER_IDENTIFICATION FORCED_IF_ASYNCHRONOUS" *)
    reg [WIDTH-1:0] settled = {WIDTH{1'b0}};

    // The stages start at 0. Some FPGAs would otherwise put inverters between them.
    wire [WIDTH-1:0] first = d ^ INIT;

    generate
        if (LATER == 0) begin : alone
            always @(posedge clk) {settled, metastable} <= {metastable, first};
            assign q = settled ^ INIT;
        end else begin : delayed
            reg  [LATER*WIDTH-1:0]     later = {LATER*WIDTH{1'b0}};
            wire [(LATER+3)*WIDTH-1:0] taps  = {later, settled, metastable, first};

            // One process for all: a second would slow a simulation of the AS1112 by half.
            always @(posedge clk) {later, settled, metastable} <= taps[(LATER+2)*WIDTH-1:0];
            assign q = taps[(LATER+2)*WIDTH +: WIDTH] ^ INIT;
        end
    endgenerate

endmodule

`default_nettype wire
