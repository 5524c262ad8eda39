// as1122_controller on a chain of AS1122s. regression/controllers/rig.py works it.
`timescale 1ns / 1ps
`default_nettype none

module as1122_rig #(
    parameter PHASES = 0,  // 1: name the controller's phase, from its registers, and log events
    parameter SKEW_PS = 0,  // between the pins, so that an upset cannot make them race
    parameter CLK_HZ = 100_000_000,
    parameter SERIAL_HZ = 5_000_000,
    parameter DEVICES = 1,
    parameter DOT_CORRECTION = 63,
    parameter FINISH_CYCLE = 0,
    parameter MIN_CORNER = 0,
    parameter MAX_CORNER = 0
);
  reg running = 0, rst = 0, s_axis_tlast = 0, s_axis_tvalid = 0;
  wire clk, source_clk, tready, s_axis_tready, frame_dropped;

  controller_clocks #(.CLK_HZ(CLK_HZ)) clocks (
      running, clk, s_axis_tvalid, tready, source_clk, s_axis_tready
  );

  reg [15:0] s_axis_tdata = 0;
  reg [2:0] command = 0;
  reg s_axis_tdest = 0, status_request = 0;
  wire [7:0] status_device;
  wire [11:0] status_open;
  wire status_valid, status_temp_warn, status_temp_error, status_power_on, led_clki, led_sdi;

  as1122_controller #(
      .CLK_HZ(CLK_HZ), .SERIAL_HZ(SERIAL_HZ), .DEVICES(DEVICES), .DOT_CORRECTION(DOT_CORRECTION),
      .FINISH_CYCLE(FINISH_CYCLE)
  ) controller (
      .clk(clk), .rst(rst), .s_axis_tdata(s_axis_tdata), .s_axis_tdest(s_axis_tdest),
      .s_axis_tlast(s_axis_tlast), .s_axis_tvalid(s_axis_tvalid), .s_axis_tready(tready),
      .frame_dropped(frame_dropped), .command(command), .status_request(status_request),
      .status_valid(status_valid), .status_device(status_device), .status_open(status_open),
      .status_temp_warn(status_temp_warn), .status_temp_error(status_temp_error),
      .status_power_on(status_power_on),
      .led_clki(led_clki), .led_sdi(led_sdi), .led_sdo(board.sdo)
  );

  // Only the tests of upsets, which break the rules for a while, skew the pins.
  as1122_board #(
      .HOST(0), .CHECK(SKEW_PS == 0 ? "fatal" : "off"), .DEVICES(DEVICES),
      .MIN_CORNER(MIN_CORNER), .MAX_CORNER(MAX_CORNER)
  ) board ();
  // A picosecond late, a clock no longer races its recorder, which can then sleep through it.
  assign #0.001 board.clki = led_clki;
  assign #(0.001 * (1 + SKEW_PS)) board.sdi = led_sdi;
  assign board.rst = 1'b0;

  integer serial_clocks = 0;
  always @(posedge led_clki) serial_clocks <= serial_clocks + 1;

  wire [8*40-1:0] phase;

  generate
    if (PHASES) begin : phases
      wire [1:0] kind = controller.start ? controller.next_kind : controller.kind;
      wire sets_up = controller.start ? controller.next_sets_up : controller.setting_up;
      wire [8*16-1:0] frame = sets_up ? "set-up" : kind == 0 ? "greyscale"
                            : kind == 1 ? "dot correction" : kind == 2 ? "command" : "status";
      wire wanted = controller.want_setup || controller.full || controller.want_command
                    || controller.owes_read;
      assign phase = controller.starting ? "hold"
                   : controller.start ? {"start, ", frame}
                   : controller.sending || controller.busy ? {"shift, ", frame}
                   : !controller.quiet ? "gap" : wanted ? "choice" : "idle";

      reg [2:0] old_command = 0;
      always @(posedge clk) old_command <= command;

      controller_events events (
          clk, rst, s_axis_tvalid && tready && s_axis_tlast, controller.buffer.complete, phase
      );
      controller_event #("status request") request (clk, status_request, phase);
      controller_event #("new command") change (clk, command != old_command, phase);
    end
  endgenerate
endmodule

`default_nettype wire
