// Internal: the AS1105's 16-bit shift register ("Serial-Addressing Modes").

`timescale 1ns/1ps
`default_nettype none

module as1105_serial (
    input  wire        clk,
    input  wire        din,
    output wire [11:0] word,  // address and data; D15:D12 mean nothing
    output reg         dout = 1'b0
);

    reg [15:0] shifted = 16'd0;

    always @(posedge clk) shifted <= {shifted[14:0], din};
    always @(negedge clk) dout <= shifted[15];

    assign word = shifted[11:0];

endmodule

`default_nettype wire
