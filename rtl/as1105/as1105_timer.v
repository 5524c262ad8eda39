// Internal: marks every PERIODS-th period of clk_ref for as long as it runs.

`timescale 1ns/1ps
`default_nettype none

module as1105_timer #(
    parameter [63:0] PERIODS = 64'd2  // at least 2
) (
    input  wire clk_ref,
    input  wire run,         // low: back to the start
    output reg  due = 1'b0   // acts PERIODS periods after run rose, and every PERIODS after that
);

    localparam integer BITS         = $clog2(PERIODS);
    localparam [63:0]  LAST_BUT_ONE = PERIODS - 64'd2;

    reg [BITS-1:0] count = {BITS{1'b0}};

    always @(posedge clk_ref) begin
        count <= run && !due ? count + 1'b1 : {BITS{1'b0}};
        due   <= run && count == LAST_BUT_ONE[BITS-1:0];
    end

endmodule

`default_nettype wire
