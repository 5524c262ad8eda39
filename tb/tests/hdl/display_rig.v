// led_display with a clock, for stand-ins on its pins. regression/controllers/display.py works it.
`timescale 1ns / 1ps
`default_nettype none

module display_rig #(
    parameter PHASES = 0,  // 1: name the display's phase, from its registers, and log events
    parameter [63:0] CHIP = "AS1121",
    parameter CLK_HZ = 10_000_000,
    parameter DEVICES = 1,
    parameter LANES = 1,
    parameter ROWS = 1,
    parameter ROW_ACTIVE_LOW = 0,
    parameter DEAD_TIME_NS = 0,
    parameter MAP_FILE = "",
    parameter VALUES = 16,
    parameter VALUE_BITS = 8,
    parameter GAMMA_FILE = "",
    parameter GREYSCALE_BITS = 12,
    parameter DOT_CORRECTION = 63,
    parameter MIN_SCAN_HZ = 80,
    parameter SERIAL_HZ = CHIP == "AS1122" ? 5_000_000 : 30_000_000,
    parameter GSCLK_HZ = CHIP == "AS1121" ? 5_000_000 : 30_000_000
);
  localparam ADDRESS_WIDTH = $clog2(VALUES > 16 * LANES * DEVICES ? VALUES : 16 * LANES * DEVICES);

  reg running = 0, rst = 0, s_axis_tlast = 0, s_axis_tvalid = 0, s_axis_tdest = 0;
  reg [(VALUE_BITS > 8 ? 15 : 7):0] s_axis_tdata = 0;
  wire clk, source_clk, tready, s_axis_tready, frame_dropped;

  controller_clocks #(.CLK_HZ(CLK_HZ)) clocks (
      running, clk, s_axis_tvalid, tready, source_clk, s_axis_tready
  );

  reg write_enable = 0, swap = 0, send_dot_correction = 0, status_enable = 0;
  reg [ADDRESS_WIDTH-1:0] write_address = 0;
  reg [VALUE_BITS-1:0] write_data = 0;
  wire busy, swapped, status_valid;
  wire [4:0] status_row;
  wire [7:0] status_device;
  wire [16*LANES-1:0] status_open, status_short;
  wire [LANES-1:0] status_temp_warn, status_temp_error, led_sdi;
  wire led_clk, led_mode, led_ld, led_oen, led_gsclk, led_row_enable;
  reg [LANES-1:0] led_sdo = 0;
  wire [ROWS-1:0] led_row;
  wire [(ROWS > 1 ? $clog2(ROWS) : 1)-1:0] led_row_address;

  led_display #(
      .CHIP(CHIP), .CLK_HZ(CLK_HZ), .DEVICES(DEVICES), .LANES(LANES), .ROWS(ROWS),
      .ROW_ACTIVE_LOW(ROW_ACTIVE_LOW), .DEAD_TIME_NS(DEAD_TIME_NS), .MAP_FILE(MAP_FILE),
      .VALUES(VALUES), .VALUE_BITS(VALUE_BITS), .GAMMA_FILE(GAMMA_FILE),
      .GREYSCALE_BITS(GREYSCALE_BITS), .DOT_CORRECTION(DOT_CORRECTION), .MIN_SCAN_HZ(MIN_SCAN_HZ),
      .SERIAL_HZ(SERIAL_HZ), .GSCLK_HZ(GSCLK_HZ)
  ) controller (
      .clk(clk), .rst(rst),
      .write_enable(write_enable), .write_address(write_address), .write_data(write_data),
      .swap(swap), .send_dot_correction(send_dot_correction), .busy(busy), .swapped(swapped),
      .s_axis_tdata(s_axis_tdata), .s_axis_tdest(s_axis_tdest), .s_axis_tlast(s_axis_tlast),
      .s_axis_tvalid(s_axis_tvalid), .s_axis_tready(tready), .frame_dropped(frame_dropped),
      .status_enable(status_enable), .status_valid(status_valid), .status_row(status_row),
      .status_device(status_device), .status_open(status_open), .status_short(status_short),
      .status_temp_warn(status_temp_warn), .status_temp_error(status_temp_error),
      .led_clk(led_clk), .led_sdi(led_sdi), .led_mode(led_mode), .led_ld(led_ld),
      .led_oen(led_oen), .led_gsclk(led_gsclk), .led_sdo(led_sdo),
      .led_row(led_row), .led_row_address(led_row_address), .led_row_enable(led_row_enable)
  );

  // Python wakes once for a change of any of these, and reads them as one number.
  wire [ROWS+6:0] row_pins = {led_row, 5'd0 + led_row_address, led_row_enable, led_oen};

  wire [8*40-1:0] phase;

  generate
    if (PHASES) begin : phases
      wire choosing = !controller.scanner.in_frame;
      wire selected = controller.rows.selected;
      assign phase = controller.starting ? "hold"
                   : (choosing ? controller.scanner.sets_up : controller.setting_up) ? "set-up"
                   : choosing ? (controller.scanner.scan_goes_on ? "between rows"
                                 : controller.scanner.has_picture ? "between scans" : "idle")
                   : controller.frame_is_dot ? "dot correction"
                   : controller.lit ? "lit"
                   : selected ? (led_row_enable ? "row on" : "dead time")
                   : led_row_enable ? "lag" : "dark";

      controller_events events (
          clk, rst, s_axis_tvalid && tready && s_axis_tlast, controller.source.complete, phase
      );
      controller_event #("swap") swaps (clk, swap && !busy, phase);
      controller_event #("dot correction") dots (clk, send_dot_correction && !busy, phase);
    end
  endgenerate
endmodule

`default_nettype wire
