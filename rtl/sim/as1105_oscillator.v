// Internal, simulation only: the scan oscillator, which costs nothing while it is stopped.
//
// It starts with a whole step, and a step that ends at the very instant that `on` falls still counts.

`timescale 1ns/1ps
`default_nettype none

module as1105_oscillator #(
    parameter real STEP_NS = 9765.625
) (
    input  wire on,
    output reg  steps = 1'b0  // toggles at the end of each step
);

    wire even_over, odd_over;

    led_on_timer #(.DELAY_NS(STEP_NS)) even_step (.on(on && !steps), .expired(even_over));
    led_on_timer #(.DELAY_NS(STEP_NS)) odd_step  (.on(on && steps),  .expired(odd_over));

    always @(posedge even_over or posedge odd_over) steps <= !steps;

endmodule

`default_nettype wire
