// Internal, simulation only: an input that acts on its rising edge.
//
// X and Z read 0, and a pin's first level is no edge: one that starts high reads 0 until it has been
// low. Time 0 does not count, as a two-state simulator starts every pin low.

`timescale 1ns/1ps
`default_nettype none

module led_edge_pin (
    input  wire pin,
    output wire level
);

    reg was_low = 1'b0;

    initial begin
        #0.001;
        while (pin !== 1'b0) @(pin);
        was_low = 1'b1;
    end

    assign level = was_low & (pin === 1'b1);

endmodule

`default_nettype wire
