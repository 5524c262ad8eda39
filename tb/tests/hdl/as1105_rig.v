// as1105_controller on a chain of the chip that a macro such as MAX7219 names.
// regression/controllers/rig.py works it.
`timescale 1ns / 1ps
`default_nettype none

module as1105_rig #(
    parameter PHASES = 0,  // 1: name the controller's phase, from its registers, and log events
    parameter SKEW_PS = 0,  // between the pins, so that an upset cannot make them race
    parameter CLK_HZ = 100_000_000,
    parameter SERIAL_HZ = 10_000_000,
    parameter DEVICES = 1,
    parameter DECODE_MODE = 0,
    parameter INTENSITY = 7,
    parameter SCAN_LIMIT = 3,
    parameter MAX_SCAN_LIMIT = 7,
`ifdef AS1105
    parameter DIGIT_RATE_HZ = 3200
`else
    parameter DIGIT_RATE_HZ = 6400
`endif
);
`ifdef MAX7221
  localparam CHIP = "MAX7221";
`elsif MAX7219
  localparam CHIP = "MAX7219";
`else
  localparam CHIP = "AS1105";
`endif

  reg running = 0, rst = 0, s_axis_tlast = 0, s_axis_tvalid = 0;
  wire clk, source_clk, tready, s_axis_tready, frame_dropped;

  controller_clocks #(.CLK_HZ(CLK_HZ)) clocks (
      running, clk, s_axis_tvalid, tready, source_clk, s_axis_tready
  );

  reg [7:0] s_axis_tdata = 0;
  reg [3:0] s_axis_tdest = 0;
  wire led_clk, led_din, led_load;

  as1105_controller #(
      .CLK_HZ(CLK_HZ), .SERIAL_HZ(SERIAL_HZ), .DEVICES(DEVICES), .DECODE_MODE(DECODE_MODE),
      .INTENSITY(INTENSITY), .SCAN_LIMIT(SCAN_LIMIT), .CHIP(CHIP), .MAX_SCAN_LIMIT(MAX_SCAN_LIMIT)
  ) controller (
      .clk(clk), .rst(rst), .s_axis_tdata(s_axis_tdata), .s_axis_tdest(s_axis_tdest),
      .s_axis_tlast(s_axis_tlast), .s_axis_tvalid(s_axis_tvalid), .s_axis_tready(tready),
      .frame_dropped(frame_dropped), .led_clk(led_clk), .led_din(led_din), .led_load(led_load)
  );

  // Only the tests of upsets, which break the rules for a while, skew the pins.
  as1105_board #(
      .HOST(0), .CHECK(SKEW_PS == 0 ? "fatal" : "off"), .DEVICES(DEVICES),
      .DIGIT_RATE_HZ(DIGIT_RATE_HZ)
  ) board ();
  // A picosecond late, a clock no longer races its recorder, which can then sleep through it.
  assign #(0.001 * (1 + 2 * SKEW_PS)) board.clk = led_clk;
  assign #(0.001 * (1 + SKEW_PS)) board.din = led_din;
`ifdef MAX7221
  wire selected;  // a delayed net starts at 0 on Verilator, and CS must start high
  assign #0.001 selected = !led_load;
  assign board.cs = !selected;
`else
  assign #0.001 board.load = led_load;
`endif

  integer serial_clocks = 0;
  always @(posedge led_clk) serial_clocks <= serial_clocks + 1;

  wire [8*40-1:0] phase;

  generate
    if (PHASES) begin : phases
      wire idle = controller.idle;
      wire [8*8-1:0] frame = (idle ? controller.want_setup : controller.setting_up) ? "set-up"
                           : (idle ? controller.dest == 0 : controller.in_picture) ? "picture"
                           : "register";
      assign phase = controller.starting ? "hold"
                   : controller.fetching ? {"fetch, ", frame}
                   : controller.row_sent ? {"end of row, ", frame}
                   : !idle ? {"shift, ", frame}
                   : controller.want_setup || controller.full ? {"start, ", frame}
                   : controller.busy ? "last word" : "idle";

      controller_events events (
          clk, rst, s_axis_tvalid && tready && s_axis_tlast, controller.buffer.complete, phase
      );
    end
  endgenerate
endmodule

`default_nettype wire
