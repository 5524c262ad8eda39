// Internal: samples each LED's fault inputs 1 us into each pulse of its output, and marks the rest of
// the pulse for the chips that test all through it.
//
// Outputs and faults pass through synchronisers of equal length, so a flag changes two periods after
// the sampling instant, and shows the fault as it was at that instant.

`timescale 1ns/1ps
`default_nettype none

module as1121_sampler #(
    parameter integer CLK_REF_HZ = 100_000_000
) (
    input  wire        clk_ref,
    input  wire [15:0] out,
    input  wire [15:0] led_open,
    input  wire [15:0] led_short,
    output reg  [15:0] open_flags  = 16'd0,
    output reg  [15:0] short_flags = 16'd0,
    output reg  [15:0] under_test  = 16'd0
);

    localparam integer PERIODS = (CLK_REF_HZ + 500_000) / 1_000_000;  // "Open LED Detection": 1 us
    localparam integer BITS    = $clog2(PERIODS + 1);

    localparam [BITS-1:0] SAMPLED = PERIODS[BITS-1:0];

    wire [15:0] on, open_now, short_now;

    led_sync #(.WIDTH(48)) sync (
        .clk(clk_ref), .d({out, led_open, led_short}), .q({on, open_now, short_now})
    );

    // How long each output has been on, up to SAMPLED. One register for all channels leaves a
    // simulator little to do on the many periods in which nothing changes.
    reg  [16*BITS-1:0] ages = {16*BITS{1'b0}};
    wire [16*BITS-1:0] next_ages;
    wire [15:0]        due;

    genvar n;
    generate
        for (n = 0; n < 16; n = n + 1) begin : channel
            wire [BITS-1:0] age = ages[n*BITS +: BITS];

            assign next_ages[n*BITS +: BITS] = !on[n] ? {BITS{1'b0}} : age == SAMPLED ? age : age + 1'b1;
            assign due[n] = on[n] && age == SAMPLED - 1'b1;
        end
    endgenerate

    // Assumed: a flag holds until its LED's next sample.
    wire [15:0] next_open  = due & open_now  | ~due & open_flags;
    wire [15:0] next_short = due & short_now | ~due & short_flags;
    wire [15:0] next_test  = due | on & under_test;

    always @(posedge clk_ref) begin
        ages        <= next_ages;
        open_flags  <= next_open;
        short_flags <= next_short;
        under_test  <= next_test;
    end

endmodule

`default_nettype wire
