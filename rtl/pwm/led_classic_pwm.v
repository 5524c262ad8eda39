// Classic greyscale PWM: one pulse at the start of a single cycle of 2**BITS clocks.
//
// The k-th rising clk since clear lights the channels whose value is k or more at that edge.
// The count does not wrap, so the outputs stay dark until clear pulses again.

`timescale 1ns/1ps
`default_nettype none

module led_classic_pwm #(
    parameter integer CHANNELS = 16,
    parameter integer BITS     = 12
) (
    input  wire                     clk,
    input  wire                     clear,  // asynchronous: dark, and back to the cycle's start
    input  wire [CHANNELS*BITS-1:0] gs,     // channel n is gs[n*BITS +: BITS]
    output reg  [CHANNELS-1:0]      lit = {CHANNELS{1'b0}}
);

    generate
        if (CHANNELS < 1 || BITS < 1) begin : bad_size
            led_classic_pwm_needs_CHANNELS_and_BITS_of_at_least_1 stop ();
        end
    endgenerate

    // Edges so far. It stops at its largest value, which no channel is above.
    reg  [BITS-1:0]     count = {BITS{1'b0}};
    wire [CHANNELS-1:0] above;

    led_pwm_compare #(.CHANNELS(CHANNELS), .BITS(BITS)) compare (
        .count(count), .values(gs), .above(above)
    );

    always @(posedge clk or posedge clear) begin
        if (clear) begin
            count <= {BITS{1'b0}};
            lit   <= {CHANNELS{1'b0}};
        end else begin
            if (!(&count)) count <= count + 1'b1;
            lit <= above;
        end
    end

endmodule

`default_nettype wire
