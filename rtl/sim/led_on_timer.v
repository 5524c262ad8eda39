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

    wire was_on;

    led_just_before settle (.d(on), .q(was_on));

    // A scheduled event cannot be withdrawn, so it carries the number of the pulse that it times.
    integer pulse = 1;
    integer timed = 0;

    always @(posedge was_on) timed <= #(DELAY_NS - 0.001) pulse;
    always @(negedge was_on) pulse <= pulse + 1;

    assign expired = was_on && timed == pulse;

endmodule

`default_nettype wire
