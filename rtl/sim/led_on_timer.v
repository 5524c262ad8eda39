// Internal, simulation only: `expired` rises once `on` has been high for DELAY_NS.
//
// A pulse of exactly that length counts, and a glitch within one time step is not seen. `expired`
// falls 1 ps after `on` does.

`timescale 1ns/1ps
`default_nettype none

module led_on_timer #(
    parameter real DELAY_NS = 1000.0
) (
    input  wire on,
    output wire expired
);

    wire was_on, echo;

    led_just_before settle (.d(on), .q(was_on));
    led_transport_delay #(.DELAY_NS(DELAY_NS - 0.001)) delay (.d(was_on), .q(echo));

    // A scheduled event cannot be withdrawn, so pulses are numbered: one has lasted long enough if
    // its echo begins before it ends.
    reg [63:0] begun  = 64'd0;
    reg [63:0] ended  = 64'd0;
    reg [63:0] echoed = 64'd0;

    always @(posedge was_on) begun <= begun + 64'd1;
    always @(negedge was_on) ended <= begun;
    always @(posedge echo) echoed <= echoed + 64'd1;

    assign expired = echoed > ended;

endmodule

`default_nettype wire
