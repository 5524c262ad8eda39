// Internal, simulation only: a transport delay, which lets a pulse of any width through whole.

`timescale 1ns/1ps
`default_nettype none

module led_transport_delay #(
    parameter integer WIDTH    = 1,
    parameter real    DELAY_NS = 0.0  // 0 is a wire
) (
    input  wire [WIDTH-1:0] d,
    output wire [WIDTH-1:0] q
);

    generate
        if (DELAY_NS == 0.0) begin : direct
            assign q = d;
        end else begin : delayed
`ifdef VERILATOR
            // In 5.048, all pending runs of one `<= #` statement take the value of the latest. So each
            // statement here has a constant value, and no two are ever due in the same time step.
            wire [WIDTH-1:0] settled;

            led_just_before #(.WIDTH(WIDTH)) settle (.d(d), .q(settled));

            genvar n;
            for (n = 0; n < WIDTH; n = n + 1) begin : lane
                /* verilator lint_off MULTIDRIVEN */  // an if and else would be merged into one statement
                reg late = 1'b0;
                /* verilator lint_on MULTIDRIVEN */

                always @(posedge settled[n]) late <= #(DELAY_NS - 0.001) 1'b1;
                always @(negedge settled[n]) late <= #(DELAY_NS - 0.001) 1'b0;
                assign q[n] = late;
            end
`else
            reg [WIDTH-1:0] late = {WIDTH{1'b0}};

            always @(d) late <= #(DELAY_NS) d;
            assign q = late;
`endif
        end
    endgenerate

endmodule

`default_nettype wire
