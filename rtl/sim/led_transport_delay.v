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

            always @(d) late <= #(DELAY_NS) d;
            assign q = late;
        end
    endgenerate

endmodule

`default_nettype wire
