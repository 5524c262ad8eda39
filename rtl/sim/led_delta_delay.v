// Internal, simulation only: delays d by rounds of non-blocking assignment, which take no time.
//
// A synthesizable chip has no delays with which to settle a tie between two inputs, so a chain
// hands it the one that must come second through this.

`timescale 1ns/1ps
`default_nettype none

module led_delta_delay #(
    parameter integer ROUNDS = 2,
    parameter integer WIDTH  = 1
) (
    input  wire [WIDTH-1:0] d,
    output wire [WIDTH-1:0] q
);

    genvar r;
    generate
        for (r = 0; r < ROUNDS; r = r + 1) begin : round
            wire [WIDTH-1:0] early;
            /* verilator lint_off SYNCASYNCNET */  // its bits have uses of their own
            reg  [WIDTH-1:0] late = {WIDTH{1'b0}};
            /* verilator lint_on SYNCASYNCNET */

            if (r == 0) begin : first
                assign early = d;
            end else begin : next
                assign early = round[r-1].late;
            end

            always begin
                late <= early;
                @(early);
            end
        end
    endgenerate

    assign q = round[ROUNDS-1].late;

endmodule

`default_nettype wire
