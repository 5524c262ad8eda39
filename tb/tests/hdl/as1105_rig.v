// as1105_controller on a chain of AS1105s. regression/controllers/rig.py works it.
`timescale 1ns / 1ps
`default_nettype none

module as1105_rig #(
    parameter CLK_HZ = 100_000_000,
    parameter SERIAL_HZ = 10_000_000,
    parameter DEVICES = 1,
    parameter DECODE_MODE = 0,
    parameter INTENSITY = 7,
    parameter SCAN_LIMIT = 3,
    parameter DIGIT_RATE_HZ = 3200
);
  reg rst = 0, s_axis_tlast = 0, s_axis_tvalid = 0;
  wire clk, source_clk, tready, s_axis_tready, frame_dropped;

  controller_clocks #(.CLK_HZ(CLK_HZ)) clocks (clk, s_axis_tvalid, tready, source_clk, s_axis_tready);

  reg [7:0] s_axis_tdata = 0;
  reg [3:0] s_axis_tdest = 0;
  wire led_clk, led_din, led_load;

  as1105_controller #(
      .CLK_HZ(CLK_HZ), .SERIAL_HZ(SERIAL_HZ), .DEVICES(DEVICES),
      .DECODE_MODE(DECODE_MODE), .INTENSITY(INTENSITY), .SCAN_LIMIT(SCAN_LIMIT)
  ) controller (
      .clk(clk), .rst(rst), .s_axis_tdata(s_axis_tdata), .s_axis_tdest(s_axis_tdest),
      .s_axis_tlast(s_axis_tlast), .s_axis_tvalid(s_axis_tvalid), .s_axis_tready(tready),
      .frame_dropped(frame_dropped), .led_clk(led_clk), .led_din(led_din), .led_load(led_load)
  );

  as1105_board #(.HOST(0), .DEVICES(DEVICES), .DIGIT_RATE_HZ(DIGIT_RATE_HZ)) board ();
  assign board.clk = led_clk;
  assign board.din = led_din;
  assign board.load = led_load;

  integer serial_clocks = 0;
  always @(posedge led_clk) serial_clocks <= serial_clocks + 1;
endmodule

`default_nettype wire
