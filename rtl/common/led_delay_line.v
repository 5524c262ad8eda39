// Internal: delays d by a time, counted in periods of clk_ref.
//
// A change at time t shows on q at the N-th rising clk_ref after t, where N is DELAY_NS in periods,
// rounded half up and at least 1. A DELAY_NS of 0 is a wire.
//
// If d is ASYNCHRONOUS to clk_ref, the first two of those periods are a synchroniser's. A line of
// one period has no room for that.

`timescale 1ns/1ps
`default_nettype none

module led_delay_line #(
    parameter integer WIDTH        = 1,
    parameter integer DELAY_NS     = 25,
    parameter integer CLK_REF_HZ   = 100_000_000,
    parameter [0:0]   ASYNCHRONOUS = 1'b0
) (
    input  wire             clk_ref,
    input  wire [WIDTH-1:0] d,
    output wire [WIDTH-1:0] q
);

    localparam [63:0]  ROUNDED = (64'd1 * DELAY_NS * CLK_REF_HZ + 64'd500_000_000) / 64'd1_000_000_000;
    localparam integer STAGES  = ROUNDED == 0 ? 1 : ROUNDED[31:0];

    generate
        if (DELAY_NS == 0) begin : direct
            wire unused_clk_ref = clk_ref;
            assign q = d;
        end else if (ASYNCHRONOUS && STAGES >= 2) begin : synchronised
            led_sync #(.WIDTH(WIDTH), .LATER(STAGES - 2)) sync (.clk(clk_ref), .d(d), .q(q));
        end else begin : delayed
            reg  [STAGES*WIDTH-1:0]     stages = {STAGES*WIDTH{1'b0}};
            wire [(STAGES+1)*WIDTH-1:0] taps   = {stages, d};

            always @(posedge clk_ref) stages <= taps[STAGES*WIDTH-1:0];
            assign q = taps[STAGES*WIDTH +: WIDTH];
        end
    endgenerate

endmodule

`default_nettype wire
