// One of the project's controllers on a 50 MHz clock, with a new picture always waiting.
// It counts the frames that it takes, so that a bench with nothing attached can be checked too.
`timescale 1ns / 1ps
`default_nettype none

module busy_controller #(
    parameter CHIP = "as1122",
    parameter DEVICES = 1
) (
    output wire led_clk, led_clki, led_sdi, led_mode, led_ld, led_oen, led_gsclk,
    input  wire led_sdo
);
  localparam VALUES = DEVICES * (CHIP == "as1122" ? 12 : 16);

  reg clk = 0;
  always #10 clk = !clk;

  // Value n of every picture is 1365 + n, which keeps the data pin busy.
  reg [15:0] index = 0, pictures = 0;
  wire ready;
  wire [15:0] value = 16'd1365 + index;
  wire last = index == VALUES - 1;
  always @(posedge clk)
    if (ready) begin
      index <= last ? 16'd0 : index + 1'd1;
      pictures <= pictures + last;
    end

  generate
    if (CHIP == "as1122") begin : as1122
      as1122_controller #(.CLK_HZ(50_000_000), .DEVICES(DEVICES)) controller (
          .clk(clk), .rst(1'b0), .command(3'b0), .status_request(1'b0),
          .s_axis_tdata(value), .s_axis_tdest(1'b0), .s_axis_tlast(last), .s_axis_tvalid(1'b1),
          .s_axis_tready(ready), .led_clki(led_clki), .led_sdi(led_sdi), .led_sdo(led_sdo)
      );
    end else begin : as1121
      as1121_controller #(.CLK_HZ(50_000_000), .DEVICES(DEVICES)) controller (
          .clk(clk), .rst(1'b0),
          .s_axis_tdata(value), .s_axis_tdest(1'b0), .s_axis_tlast(last), .s_axis_tvalid(1'b1),
          .s_axis_tready(ready), .led_clk(led_clk), .led_sdi(led_sdi), .led_mode(led_mode),
          .led_ld(led_ld), .led_oen(led_oen), .led_gsclk(led_gsclk), .led_sdo(led_sdo)
      );
    end
  endgenerate
endmodule

`default_nettype wire
