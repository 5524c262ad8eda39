// A user's plain Verilog bench: a controller sends one picture to two chips, and all is dumped.
// LED n of the chain gets the value STEP * (n + 1), and OUT2 of the far device is open.
`timescale 1ns / 1ps
`default_nettype none

module dumped_bench #(
    parameter CHIP = "AS1122",
    parameter VALUES = 24,
    parameter STEP = 100,
    parameter RUN_NS = 200_000
);
  reg clk = 0, rst = 1, status_request = 0;
  reg [15:0] count = 1;
  wire [15:0] tdata = STEP * count;
  wire tvalid = !rst && count <= VALUES, tlast = count == VALUES;
  wire tready;

  always #50 clk = !clk;
  always @(posedge clk) if (tvalid && tready) count <= count + 1;

  initial begin
    $dumpfile("bench.vcd");
    $dumpvars(0, dumped_bench);
    #400 rst = 0;
    #(RUN_NS * 3 / 4) status_request = 1;
    #100 status_request = 0;
    #(RUN_NS / 4) $finish;
  end

  generate
    if (CHIP == "AS1122") begin : board
      wire spi_sck, spi_mosi, spi_miso;
      as1122_controller #(.CLK_HZ(10_000_000), .DEVICES(2)) host (
          .clk(clk), .rst(rst), .s_axis_tdata(tdata), .s_axis_tdest(1'b0), .s_axis_tlast(tlast),
          .s_axis_tvalid(tvalid), .s_axis_tready(tready), .command(3'd0),
          .status_request(status_request), .led_clki(spi_sck), .led_sdi(spi_mosi), .led_sdo(spi_miso)
      );
      as1122_chain #(.DEVICES(2)) chips (
          .clki(spi_sck), .sdi(spi_mosi), .rst(1'b0), .led_open(24'h004_000), .sdo(spi_miso)
      );
    end else if (CHIP == "AS1121") begin : board
      wire sck, mosi, miso, vprg, xlat, blank, gsclk;
      as1121_controller #(.CLK_HZ(10_000_000), .DEVICES(2)) host (
          .clk(clk), .rst(rst), .s_axis_tdata(tdata), .s_axis_tdest(1'b0), .s_axis_tlast(tlast),
          .s_axis_tvalid(tvalid), .s_axis_tready(tready), .led_clk(sck), .led_sdi(mosi),
          .led_mode(vprg), .led_ld(xlat), .led_oen(blank), .led_gsclk(gsclk), .led_sdo(miso)
      );
      as1121_chain #(.DEVICES(2)) chips (
          .clk(sck), .sdi(mosi), .mode(vprg), .ld(xlat), .oen(blank), .gsclk(gsclk), .pd(1'b0),
          .led_open(32'h0004_0000), .sdo(miso)
      );
    end else begin : board
      wire a, b, c;
      as1105_controller #(.CLK_HZ(10_000_000), .DEVICES(2), .DECODE_MODE(15)) host (
          .clk(clk), .rst(rst), .s_axis_tdata(tdata[7:0]), .s_axis_tdest(4'd0), .s_axis_tlast(tlast),
          .s_axis_tvalid(tvalid), .s_axis_tready(tready), .led_clk(a), .led_din(b), .led_load(c)
      );
      as1105_chain #(.DEVICES(2)) chips (.clk(a), .din(b), .load(c));
    end
  endgenerate
endmodule

`default_nettype wire
