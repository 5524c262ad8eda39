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
            reg [WIDTH-1:0] late = {WIDTH{1'b0}};

`ifdef VERILATOR
            // In version 5.048 of this simulator, all pending runs of one `<= #` statement take the value
            // of the latest, so the values wait in a queue. The edge of `never` does not come: it only
            // stops version 5.006 from taking the block for combinational logic.
`begin_keywords "1800-2005"
            reg  [WIDTH-1:0] pending [$];
            reg              never = 1'b0;
            /* verilator lint_off SYNCASYNCNET */  // being public keeps that warning here, off d's source
            wire [WIDTH-1:0] early /* verilator public_flat_rw */ = d;
            /* verilator lint_on SYNCASYNCNET */

            always @(early or posedge never) begin
                pending.push_back(early);
                fork
                    #(DELAY_NS) late <= pending.pop_front();
                join_none
            end
`end_keywords
`else
            always @(d) late <= #(DELAY_NS) d;
`endif
            assign q = late;
        end
    endgenerate

endmodule

`default_nettype wire
