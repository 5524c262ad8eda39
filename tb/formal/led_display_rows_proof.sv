// led_display changes no row while an output can be lit, and keeps the dead time between rows.
//
// Both are judged from the pins alone, with the datasheets' output delays. The one change that is
// allowed in the light is that a reset turns the rows off. Every input is free.
`default_nettype none

module led_display_rows_proof #(
    parameter PART   = 1112,
    parameter CLK_HZ = 100_000_000
) (
    input wire       clk,
    input wire       any_rst,
    input wire       write_enable,
    input wire [6:0] write_address,
    input wire [7:0] write_data,
    input wire       swap,
    input wire       send_dot_correction,
    input wire [7:0] s_axis_tdata,
    input wire       s_axis_tdest,
    input wire       s_axis_tlast,
    input wire       s_axis_tvalid,
    input wire       status_enable,
    input wire [1:0] led_sdo
);
    localparam IS_AS1122 = PART == 1122;
    localparam CHIP = IS_AS1122 ? "AS1122" : PART == 1112 ? "AS1112" : "TLC5941";
    localparam DEAD_TIME_NS = 1500;
    localparam LAG_NS = IS_AS1122 ? 283 : PART == 1112 ? 480 : 360;
    localparam CLOCK_NS = 1_000_000_000 / CLK_HZ;

`ifdef DIRECTED  // only in the search for a cover or a planted bug, never in the proof
    wire rst = 1'b0;
`else
    wire rst = any_rst;
`endif

    wire       led_clk, led_oen, led_row_enable;
    wire [1:0] led_sdi, led_row_address;
    wire [2:0] led_row;

    led_display #(
        .CHIP(CHIP), .CLK_HZ(CLK_HZ), .LANES(2), .ROWS(3), .DEAD_TIME_NS(DEAD_TIME_NS),
        .GREYSCALE_BITS(8)
    ) dut (
        .clk, .rst, .write_enable, .write_address, .write_data, .swap, .send_dot_correction,
        .s_axis_tdata, .s_axis_tdest, .s_axis_tlast, .s_axis_tvalid, .status_enable,
        .led_clk, .led_sdi, .led_oen, .led_sdo, .led_row, .led_row_address, .led_row_enable
    );

    // An AS1122 begins a frame after 1.5 us of silence, and acts on its identifier's eighth clock.
    // It may be on from before the FPGA was configured.
    reg       clk_before = 0, were_on = 1;
    reg [7:0] silence = 0;
    reg [3:0] bits = 0;
    reg [6:0] earlier_bits = 0;

    wire       rises = led_clk && !clk_before;
    wire       is_silent = silence == 1500 / CLOCK_NS;
    wire [7:0] identifier = {earlier_bits, led_sdi[0]};
    wire       acts = rises && bits == 7 && identifier[7:4] == 4'b1100;
    wire       outputs_on = !IS_AS1122 ? !led_oen : acts ? !identifier[3] : were_on;

    always @(posedge clk) begin
        {clk_before, were_on} <= {led_clk, outputs_on};
        silence <= led_clk ? 0 : silence + !is_silent;
        if (rises && !bits[3]) {bits, earlier_bits} <= {bits + 4'd1, identifier[6:0]};
        else if (is_silent) {bits, earlier_bits} <= 0;
    end

    // These count down the whole clocks that the lag and the dead time still have to run.
    localparam LAG = (LAG_NS + CLOCK_NS - 1) / CLOCK_NS;
    localparam DEAD = (DEAD_TIME_NS + CLOCK_NS - 1) / CLOCK_NS;

    reg [7:0] lag_left = 0, dead_left = 0;
    reg [2:0] row_before = 0;
    reg [1:0] address_before = 0;
    reg       was_reset = 0, row_2_shone = 0;

    wire address_changes = led_row_address != address_before;
    wire row_changes = led_row != row_before && !(was_reset && led_row == 0);

    always @(posedge clk) begin
        {row_before, address_before, was_reset} <= {led_row, led_row_address, rst};
        lag_left <= outputs_on ? LAG : lag_left - (lag_left != 0);
        dead_left <= led_row != 0 ? DEAD : address_changes ? DEAD - 1 : dead_left - (dead_left != 0);
        if (led_row[2] && outputs_on) row_2_shone <= 1;
    end

    always @* begin
        rows_change_in_the_dark: assert (!(row_changes || address_changes)
                                         || (!outputs_on && lag_left == 0));
        dead_time_is_kept: assert (led_row == 0 || (!address_changes
                                                    && (led_row == row_before || dead_left == 0)));
        one_row_at_most: assert (led_row == (led_row_enable ? 3'b001 << led_row_address : 3'b000));
        scan_starts_over: cover (row_2_shone && led_row[0] && outputs_on);
    end
endmodule
