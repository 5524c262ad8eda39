// Plays the animation once on two Verilog AS1121s, and dumps the pins for ledcheck.
`timescale 1ns / 1ps
`default_nettype none

module bench #(
    parameter FRAMES = 4,
    parameter DEAD_TIME_NS = 2000
);
    localparam FRAME_US = 20_000;  // three scans, to keep the simulation short

    reg clk = 0;
    always #50 clk = !clk;

    wire       led_clk, led_mode, led_ld, led_oen, led_gsclk;
    wire [1:0] led_sdi;
    wire [7:0] led_row_n;

    player #(.FRAMES(FRAMES), .FRAME_US(FRAME_US), .DEAD_TIME_NS(DEAD_TIME_NS)) player (
        .clk(clk), .led_clk(led_clk), .led_sdi(led_sdi), .led_mode(led_mode), .led_ld(led_ld),
        .led_oen(led_oen), .led_gsclk(led_gsclk), .led_row_n(led_row_n)
    );

    as1121_chain #(.CHECK("fatal")) lane_0 (
        .clk(led_clk), .sdi(led_sdi[0]), .mode(led_mode), .ld(led_ld), .oen(led_oen),
        .gsclk(led_gsclk), .pd(1'b0)
    );
    as1121_chain #(.CHECK("fatal")) lane_1 (
        .clk(led_clk), .sdi(led_sdi[1]), .mode(led_mode), .ld(led_ld), .oen(led_oen),
        .gsclk(led_gsclk), .pd(1'b0)
    );

    initial begin
        $dumpfile("matrix.fst");
        $dumpvars(0, led_clk, led_sdi, led_mode, led_ld, led_oen, led_gsclk, led_row_n);
        repeat (FRAMES) #(1000 * FRAME_US);
        lane_0.check.verdict;
        lane_1.check.verdict;
        $finish;
    end
endmodule

`default_nettype wire
