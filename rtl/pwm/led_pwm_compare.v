// Internal: compares one counter with the value of every channel.
//
// This is a binary search from the top bit down, on all channels at once. A step of the counter
// disturbs only the last two stages on average, so a simulator does not compare each channel anew.

`timescale 1ns/1ps
`default_nettype none

module led_pwm_compare #(
    parameter integer CHANNELS = 16,
    parameter integer BITS     = 12,
    parameter integer PITCH    = BITS  // channel n is values[n*PITCH +: BITS]
) (
    input  wire [BITS-1:0]                    count,
    input  wire [(CHANNELS-1)*PITCH+BITS-1:0] values,
    output wire [CHANNELS-1:0]                above   // the channel's value exceeds count
);

    genvar s, n;
    generate
        for (s = 0; s <= BITS; s = s + 1) begin : stage
            // The channels above count, and those not below it, judged by the top s bits.
            wire [CHANNELS-1:0] surely;
            /* verilator lint_off UNUSEDSIGNAL */  // the last stage has no use for it
            wire [CHANNELS-1:0] possibly;
            /* verilator lint_on UNUSEDSIGNAL */

            if (s == 0) begin : start
                assign surely   = {CHANNELS{1'b0}};
                assign possibly = {CHANNELS{1'b1}};
            end else begin : halve
                wire [CHANNELS-1:0] ones;
                for (n = 0; n < CHANNELS; n = n + 1) begin : channel
                    assign ones[n] = values[n*PITCH+BITS-s];
                end

                wire [CHANNELS-1:0] upper_half = stage[s-1].surely | (stage[s-1].possibly & ones);
                assign surely   = count[BITS-s] ? stage[s-1].surely : upper_half;
                assign possibly = count[BITS-s] ? upper_half : stage[s-1].possibly;
            end
        end
    endgenerate

    assign above = stage[BITS].surely;

endmodule

`default_nettype wire
