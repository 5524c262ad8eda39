// Plays an animation from a ROM on an 8x8 RGB matrix: two AS1121s in two lanes, and eight rows.
`timescale 1ns / 1ps
`default_nettype none

module player #(
    parameter CLK_HZ = 10_000_000,
    parameter FRAMES = 4,
    parameter FRAME_US = 250_000,
    parameter DEAD_TIME_NS = 2000
) (
    input  wire       clk,
    output wire       led_clk,
    output wire [1:0] led_sdi,
    output wire       led_mode,
    output wire       led_ld,
    output wire       led_oen,
    output wire       led_gsclk,
    output wire [7:0] led_row_n  // to the gates of P-channel switches
);
    localparam VALUES = 8 * 8 * 3;
    localparam FRAME_CLOCKS = CLK_HZ / 1_000_000 * FRAME_US;

    reg [7:0] animation[0:FRAMES*VALUES-1];
    initial $readmemh("animation.hex", animation);

    // Each time that the timer runs out, the next frame goes from the ROM to the stream.
    reg [$clog2(FRAME_CLOCKS)-1:0]  timer = 0;
    reg [$clog2(FRAMES*VALUES)-1:0] address = 0;
    reg [7:0] values_left = 0, tdata;
    reg       tvalid = 0, tlast;
    wire      tready;

    always @(posedge clk) begin
        timer <= timer == FRAME_CLOCKS - 1 ? 0 : timer + 1;
        if (timer == 0 && values_left == 0) values_left <= VALUES;

        if (tready || !tvalid) begin
            {tvalid, tlast} <= {values_left != 0, values_left == 1};
            tdata <= animation[address];
            if (values_left != 0) begin
                values_left <= values_left - 1;
                address <= address == FRAMES * VALUES - 1 ? 0 : address + 1;
            end
        end
    end

    led_display #(
        .CHIP("AS1121"), .CLK_HZ(CLK_HZ), .DEVICES(1), .LANES(2), .ROWS(8), .ROW_ACTIVE_LOW(1),
        .DEAD_TIME_NS(DEAD_TIME_NS), .MAP_FILE("map.hex"), .VALUES(VALUES)
    ) display (
        .clk(clk), .rst(1'b0),
        .write_enable(1'b0), .write_address(8'd0), .write_data(8'd0), .swap(1'b0),
        .send_dot_correction(1'b0), .status_enable(1'b0), .led_sdo(2'b00),
        .s_axis_tdata(tdata), .s_axis_tdest(1'b0), .s_axis_tlast(tlast), .s_axis_tvalid(tvalid),
        .s_axis_tready(tready),
        .led_clk(led_clk), .led_sdi(led_sdi), .led_mode(led_mode), .led_ld(led_ld),
        .led_oen(led_oen), .led_gsclk(led_gsclk), .led_row(led_row_n)
    );
endmodule

`default_nettype wire
