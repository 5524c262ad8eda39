// as1121_controller latches only while blanked: OEN is high from before LD rises until after it
// falls.
//
// The stream, the reset and SDO are free: the stream need not even keep to AXI.
`default_nettype none

module as1121_controller_proof #(
    parameter CLK_HZ  = 12_000_000,
    parameter DEVICES = 1,
    parameter AS1112  = 0
) (
    input wire        clk,
    input wire        any_rst,
    input wire [15:0] s_axis_tdata,
    input wire        any_tdest,
    input wire        any_tlast,
    input wire        s_axis_tvalid,
    input wire        led_sdo
);
    wire s_axis_tready, led_ld, led_oen;

`ifdef DIRECTED  // only in the search for a cover or a planted bug, never in the proof
    reg [15:0] beat = 0;
    wire rst = 1'b0, s_axis_tdest = 1'b0, s_axis_tlast = beat == 16 * DEVICES - 1;
    always @(posedge clk) if (s_axis_tvalid && s_axis_tready) beat <= s_axis_tlast ? 0 : beat + 1;
`else
    wire rst = any_rst, s_axis_tdest = any_tdest, s_axis_tlast = any_tlast;
`endif

    as1121_controller #(
        .CLK_HZ(CLK_HZ), .DEVICES(DEVICES), .CHIP(AS1112 ? "AS1112" : "AS1121")
    ) dut (
        .clk, .rst, .s_axis_tdata, .s_axis_tdest, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .led_ld, .led_oen, .led_sdo
    );

    reg ld_before = 0, oen_before = 1, has_shone = 0;

    always @(posedge clk) begin
        {ld_before, oen_before} <= {led_ld, led_oen};
        if (!led_oen) has_shone <= 1;
    end

    always @* begin
        latches_while_blanked: assert (!(led_ld || ld_before) || (led_oen && oen_before));
        latches_after_a_lit_cycle: cover (led_ld && has_shone);
    end
endmodule
