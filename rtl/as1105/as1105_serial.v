// Internal: the 16-bit shift register of the AS1105's family ("Serial-Addressing Modes").

`timescale 1ns/1ps
`default_nettype none

module as1105_serial #(
    parameter integer PART = 1105
) (
    input  wire        clk,
    input  wire        din,
    input  wire        load,
    output wire        selected,  // CLK counts
    output wire [11:0] word,      // address and data; D15:D12 mean nothing
    output reg         dout = 1'b0
);

    // The MAX7221's LOAD is CS, which "must be low to clock data in or out".
    assign selected = PART != 7221 || !load;

    // Assumed: if CS rose before CLK fell, DOUT catches up as soon as both are low.
    wire dout_clk = clk || !selected;

    reg [15:0] shifted = 16'd0;

    always @(posedge clk) if (selected) shifted <= {shifted[14:0], din};
    always @(negedge dout_clk) dout <= shifted[15];

    assign word = shifted[11:0];

endmodule

`default_nettype wire
