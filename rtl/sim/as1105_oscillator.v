// Internal, simulation only: the AS1105's scan oscillator, which costs nothing while it is stopped.

`timescale 1ns/1ps
`default_nettype none

module as1105_oscillator #(
    parameter real STEP_NS = 9765.625
) (
    input  wire was_on,        // the enable, 1 ps late: a step that ends as it falls still counts
    output reg  steps = 1'b0   // toggles at the end of each step
);

    // A scheduled event cannot be withdrawn, so it carries the number of the run that it belongs to.
    integer    run = 1;
    reg [32:0] due = 33'd0;  // the run, and the next level of `steps`
    reg        was_started = 1'b0;

    /* verilator lint_off BLKSEQ */  // the process must see its own changes at once
    always begin
        @(was_on or due);
        if (was_on != was_started) begin
            was_started = was_on;
            run = run + 1;
            if (was_on) due <= #(STEP_NS - 0.001) {run, !steps};
        end else if (due == {run, !steps}) begin
            steps = !steps;
            due <= #(STEP_NS) {run, !steps};
        end
    end
    /* verilator lint_on BLKSEQ */

endmodule

`default_nettype wire
