// as1121_controller on a chain of the chip that a macro such as TLC5940 names.
// regression/controllers/rig.py works it.
`timescale 1ns / 1ps
`default_nettype none

module as1121_rig #(
    parameter PHASES = 0,  // 1: name the controller's phase, from its registers, and log events
    parameter SKEW_PS = 0,  // between the pins, so that an upset cannot make them race
    parameter CLK_HZ = 100_000_000,
    parameter SERIAL_HZ = 30_000_000,
    parameter DEVICES = 1,
    parameter DOT_CORRECTION = 63
);
  reg running = 0, rst = 0, s_axis_tlast = 0, s_axis_tvalid = 0;
  wire clk, source_clk, tready, s_axis_tready, frame_dropped;

  controller_clocks #(.CLK_HZ(CLK_HZ)) clocks (
      running, clk, s_axis_tvalid, tready, source_clk, s_axis_tready
  );

  reg [15:0] s_axis_tdata = 0;
  reg s_axis_tdest = 0;
  wire [7:0] status_device;
  wire [15:0] status_open, status_short;
  wire status_valid, status_temp_warn, status_temp_error;
  wire led_clk, led_sdi, led_mode, led_ld, led_oen, led_gsclk, led_sdo;

  // Only the tests of upsets, which break the rules for a while, skew the pins.
  as1121_board #(.HOST(0), .CHECK(SKEW_PS == 0 ? "fatal" : "off"), .DEVICES(DEVICES)) board ();

  // A picosecond late, a clock no longer races its recorder, which can then sleep through it.
  wire serial_clk, sdi, mode, ld, oen;
  assign #0.001 serial_clk = led_clk, board.gsclk = led_gsclk;
  assign #(0.001 * (1 + SKEW_PS)) sdi = led_sdi;
  assign #(0.001 * (1 + 2 * SKEW_PS)) mode = led_mode;
  assign #(0.001 * (1 + 3 * SKEW_PS)) ld = led_ld;
  assign #(0.001 * (1 + 4 * SKEW_PS)) oen = led_oen;

`ifdef TLC5940
  localparam CHIP = "TLC5940";
  assign board.sclk = serial_clk, board.sin = sdi, board.xlat = ld, board.blank = oen;
  assign board.vprg = mode, board.dcprg = 1'b1, led_sdo = board.sout;
`elsif TLC5941
  localparam CHIP = "TLC5941";
  assign board.sclk = serial_clk, board.sin = sdi, board.xlat = ld, board.blank = oen;
  assign board.mode = mode, board.test = 1'b1, led_sdo = board.sout;
`else
  assign board.clk = serial_clk, board.sdi = sdi, board.ld = ld, board.oen = oen;
  assign board.mode = mode, board.pd = 1'b0, led_sdo = board.sdo;
`ifdef AS1112
  localparam CHIP = "AS1112";
  assign board.test = 1'b0;
`else
  localparam CHIP = "AS1121";
`endif
`endif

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
      .led_oen(led_oen), .led_gsclk(led_gsclk), .led_sdo(led_sdo)
  );

  wire [8*40-1:0] phase;

  generate
    if (PHASES) begin : phases
      wire shifting = controller.sending || controller.busy;
`ifdef TLC5941
      wire [2:0] state = controller.ti.sequencer.state;
      wire has_picture = controller.ti.sequencer.has_picture;
      wire setup_is_next = controller.ti.sequencer.sets_up || controller.ti.sequencer.sent_black;
`else
      wire [2:0] state = controller.ams.sequencer.state;
      wire has_picture = controller.ams.sequencer.has_picture;
      wire setup_is_next = controller.want_setup;
`endif
      wire sets_up = state == 0 && !shifting ? setup_is_next : controller.setting_up;
      wire [8*6-1:0] frame = sets_up ? "set-up" : has_picture ? "lit" : "dark";
      wire [8*16-1:0] step = state == 0 ? (shifting ? "spare clock" : "choice")
                           : state == 1 ? "fetch" : state == 2 ? "start"
                           : state == 3 ? (shifting ? "shift" : controller.counting ? "wait" : "blank")
                           : state == 4 ? "latch"
                           : state == 5 ? (controller.IS_TLC ? "LED test" : "unlatch")
                           : state == 6 ? "light" : "spare clock";
      wire idle = step == "choice" && frame == "dark" && !controller.full;
      assign phase = controller.starting ? "hold" : idle ? "idle" : {step, ", ", frame};

      controller_events events (
          clk, rst, s_axis_tvalid && tready && s_axis_tlast, controller.buffer.complete, phase
      );
    end
  endgenerate
endmodule

`default_nettype wire
