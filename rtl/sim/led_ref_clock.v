// Internal, simulation only: the reference clock of a chain of synthesizable chips.
//
// With P the period to the nearest picosecond, clk_ref rises at P/2 (rounded down) + 1 ps + kP. The
// odd picosecond keeps it clear of stimulus on round times.

`timescale 1ns/1ps
`default_nettype none

module led_ref_clock #(
    parameter integer CLK_REF_HZ = 100_000_000
) (
    output reg clk_ref = 1'b0
);

    generate
        if (CLK_REF_HZ < 1) begin : bad_rate
            led_ref_clock_needs_a_positive_CLK_REF_HZ stop ();
        end
    endgenerate

    localparam [63:0] HZ        = 64'd1 * CLK_REF_HZ;
    localparam [63:0] PERIOD_PS = (64'd1_000_000_000_000 + HZ / 2) / HZ;
    localparam [63:0] LOW_PS    = PERIOD_PS / 2;
    localparam real   LOW_NS    = LOW_PS / 1000.0;
    localparam real   HIGH_NS   = (PERIOD_PS - LOW_PS) / 1000.0;

    initial begin
        #0.001;
        forever begin
            #(LOW_NS)  clk_ref = 1'b1;
            #(HIGH_NS) clk_ref = 1'b0;
        end
    end

endmodule

`default_nettype wire
