// as1121_controller on a chain of AS1121s or, with the macro AS1112, of AS1112s.
// regression/controllers/rig.py works it.
`timescale 1ns / 1ps
`default_nettype none

module as1121_rig #(
    parameter CLK_HZ = 100_000_000,
    parameter SERIAL_HZ = 30_000_000,
    parameter DEVICES = 1,
    parameter DOT_CORRECTION = 63
);
`ifdef AS1112
  localparam CHIP = "AS1112";
  assign board.test = 1'b0;
`else
  localparam CHIP = "AS1121";
`endif

  reg rst = 0, s_axis_tlast = 0, s_axis_tvalid = 0;
  wire clk, source_clk, tready, s_axis_tready, frame_dropped;

  controller_clocks #(.CLK_HZ(CLK_HZ)) clocks (clk, s_axis_tvalid, tready, source_clk, s_axis_tready);

  reg [15:0] s_axis_tdata = 0;
  reg s_axis_tdest = 0;
  wire [7:0] status_device;
  wire [15:0] status_open, status_short;
  wire status_valid, status_temp_warn, status_temp_error;
  wire led_clk, led_sdi, led_mode, led_ld, led_oen, led_gsclk;

  as1121_controller #(
      .CLK_HZ(CLK_HZ), .SERIAL_HZ(SERIAL_HZ), .DEVICES(DEVICES), .DOT_CORRECTION(DOT_CORRECTION),
      .CHIP(CHIP)
  ) controller (
      .clk(clk), .rst(rst), .s_axis_tdata(s_axis_tdata), .s_axis_tdest(s_axis_tdest),
      .s_axis_tlast(s_axis_tlast), .s_axis_tvalid(s_axis_tvalid), .s_axis_tready(tready),
      .frame_dropped(frame_dropped), .status_valid(status_valid), .status_device(status_device),
      .status_open(status_open), .status_short(status_short),
      .status_temp_warn(status_temp_warn), .status_temp_error(status_temp_error),
      .led_clk(led_clk), .led_sdi(led_sdi), .led_mode(led_mode), .led_ld(led_ld),
      .led_oen(led_oen), .led_gsclk(led_gsclk), .led_sdo(board.sdo)
  );

  as1121_board #(.HOST(0), .DEVICES(DEVICES)) board ();
  assign board.clk = led_clk;
  assign board.sdi = led_sdi;
  assign board.mode = led_mode;
  assign board.ld = led_ld;
  assign board.oen = led_oen;
  assign board.gsclk = led_gsclk;
  assign board.pd = 1'b0;
endmodule

`default_nettype wire
