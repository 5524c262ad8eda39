// Internal, simulation only: inputs that read 0 unless they are driven high, so that no X enters a chip.

`timescale 1ns/1ps
`default_nettype none

module led_level_pins #(
    parameter integer WIDTH = 1
) (
    input  wire [WIDTH-1:0] pins,
    output wire [WIDTH-1:0] levels
);

    genvar n;
    generate
        for (n = 0; n < WIDTH; n = n + 1) begin : pin
            assign levels[n] = pins[n] === 1'b1;
        end
    endgenerate

endmodule

`default_nettype wire
