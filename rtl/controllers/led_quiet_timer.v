`timescale 1ns/1ps
`default_nettype none

// Internal to the controllers: `quiet` is high from the CYCLES-th clock after the last one with
// `restart`. Power-up counts as a restart.
module led_quiet_timer #(
    parameter CYCLES = 1
) (
    input  wire clk,
    input  wire restart,
    output wire quiet
);

    // The count runs down to -1, so that its sign bit stands in for a comparator.
    localparam integer SIGN = $clog2(CYCLES + 1);
    localparam integer START = CYCLES - 2;

    reg [SIGN:0] left = START[SIGN:0];

    assign quiet = left[SIGN];

    always @(posedge clk) begin
        if (restart) left <= START[SIGN:0];
        else if (!quiet) left <= left - 1'b1;
    end

endmodule

`default_nettype wire
