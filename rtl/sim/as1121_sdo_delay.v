// Internal, simulation only: the delay of SDO on the AS1121 and AS1112, which depends on the cause.

`timescale 1ns/1ps
`default_nettype none

module as1121_sdo_delay (
    input  wire ld,
    input  wire mode,
    input  wire d,
    output wire q
);

    localparam real AFTER_CLK_NS        = 15.0;  // tPD0
    localparam real AFTER_LD_OR_MODE_NS = 5.0;   // assumed

    wire ld_before, mode_before;

    led_just_before #(.WIDTH(2)) settle (.d({ld, mode}), .q({ld_before, mode_before}));

    // q is the XOR of a slow path and a fast one, and each change of d toggles one of them. So q ends
    // at the right level even if a fast change overtakes a slow one.
    reg  slow = 1'b0;
    reg  fast = 1'b0;
    wire slow_late, fast_late;

    /* verilator lint_off BLKSEQ */  // a second change in the same time step must see the first
    always @(posedge d or negedge d) begin
        if ((ld && !ld_before) || mode != mode_before) fast = (d === 1'b1) ^ slow;
        else                                           slow = (d === 1'b1) ^ fast;
    end
    /* verilator lint_on BLKSEQ */

    led_transport_delay #(.DELAY_NS(AFTER_CLK_NS))        slow_path (.d(slow), .q(slow_late));
    led_transport_delay #(.DELAY_NS(AFTER_LD_OR_MODE_NS)) fast_path (.d(fast), .q(fast_late));

    assign q = slow_late ^ fast_late;

endmodule

`default_nettype wire
