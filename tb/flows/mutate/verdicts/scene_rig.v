// A controller that plays script.hex to a chain of Verilog chips, for LENGTH_PS.
//
// pins.vcd gets the controller's pins. The logs get the chips' side: a line for each change.
`timescale 1ps / 1ps
`default_nettype none

module scene_rig #(
    parameter CHIP = "as1122",
    parameter [63:0] LENGTH_PS = 0,
    parameter ENTRIES = 1,
    parameter CLK_HZ = 0, SERIAL_HZ = 0, DEVICES = 1,
    parameter DOT_CORRECTION = 0, FINISH_CYCLE = 0, DECODE_MODE = 0, INTENSITY = 0
);
  localparam LEDS = DEVICES * (CHIP == "as1122" ? 12 : CHIP == "as1121" ? 16 : 32);
  localparam [63:0] HALF_PS = 64'd500_000_000_000 / CLK_HZ;

  reg clk = 0, rst = 1;
  initial begin
    repeat (LENGTH_PS / HALF_PS) #HALF_PS clk = !clk;
    $dumpall;  // marks the end of the run
    $dumpflush;
  end
  initial #(61 * HALF_PS + 1000) rst = 0;

  // An entry waits for its time, and for the one before. It is a beat, or else sets the controls.
  reg [91:0] script[0:ENTRIES-1];
  reg [63:0] due;
  reg [15:0] data = 0;
  reg [3:0] dest = 0;
  reg [2:0] command = 0;
  reg valid = 0, last = 0, request = 0;
  wire ready;
  integer n;
  initial begin
    $readmemh("../script.hex", script);
    for (n = 0; n < ENTRIES; n = n + 1) begin
      due = script[n][91:28];
      if (due > $time) #(due - $time) @(posedge clk) #1000;
      {request, command, valid, last, dest, data} = {script[n][27:24], script[n][21:0]};
      @(posedge clk) while (valid && ready !== 1'b1) @(posedge clk);
      #1000 {request, valid} = 0;
    end
  end

  wire led_clki, led_clk, led_sdi, led_din, led_mode, led_ld, led_load, led_oen, led_gsclk, back;
  wire [LEDS-1:0] lit;
  wire [6*LEDS-1:0] dc;

  integer lit_log, dc_log, cycle_log;
  initial begin
    lit_log = $fopen("lit.log");
    dc_log = $fopen("dc.log");
    cycle_log = $fopen("cycles.log");
    fork
      #1 forever begin $fdisplay(lit_log, "%0d %b", $time, lit); @(lit); end
      #1 forever begin $fdisplay(dc_log, "%0d %b", $time, dc); @(dc); end
      forever @(negedge led_oen) $fdisplay(cycle_log, "%0d", $time);
    join
  end

  genvar digit;
  generate
    if (CHIP == "as1122") begin : as1122
      as1122_controller #(
          .CLK_HZ(CLK_HZ), .SERIAL_HZ(SERIAL_HZ), .DEVICES(DEVICES),
          .DOT_CORRECTION(DOT_CORRECTION), .FINISH_CYCLE(FINISH_CYCLE)
      ) controller (
          .clk(clk), .rst(rst), .command(command), .status_request(request),
          .s_axis_tdata(data), .s_axis_tdest(dest[0]), .s_axis_tlast(last), .s_axis_tvalid(valid),
          .s_axis_tready(ready), .led_clki(led_clki), .led_sdi(led_sdi), .led_sdo(back)
      );
      as1122_chain #(.DEVICES(DEVICES)) chips (
          .clki(led_clki), .sdi(led_sdi), .sdo(back), .out(lit), .dc(dc)
      );
      initial begin $dumpfile("pins.vcd"); $dumpvars(0, led_clki, led_sdi); end
    end else if (CHIP == "as1121") begin : as1121
      as1121_controller #(
          .CLK_HZ(CLK_HZ), .SERIAL_HZ(SERIAL_HZ), .DEVICES(DEVICES), .DOT_CORRECTION(DOT_CORRECTION)
      ) controller (
          .clk(clk), .rst(rst),
          .s_axis_tdata(data), .s_axis_tdest(dest[0]), .s_axis_tlast(last), .s_axis_tvalid(valid),
          .s_axis_tready(ready), .led_clk(led_clk), .led_sdi(led_sdi), .led_mode(led_mode),
          .led_ld(led_ld), .led_oen(led_oen), .led_gsclk(led_gsclk), .led_sdo(back)
      );
      as1121_chain #(.DEVICES(DEVICES)) chips (
          .clk(led_clk), .sdi(led_sdi), .mode(led_mode), .ld(led_ld), .oen(led_oen),
          .gsclk(led_gsclk), .sdo(back), .out(lit), .dc(dc)
      );
      initial begin
        $dumpfile("pins.vcd");
        $dumpvars(0, led_clk, led_sdi, led_mode, led_ld, led_oen, led_gsclk);
      end
    end else begin : as1105
      wire [4*DEVICES-1:0] dig;
      wire [8*DEVICES-1:0] seg;
      as1105_controller #(
          .CLK_HZ(CLK_HZ), .SERIAL_HZ(SERIAL_HZ), .DEVICES(DEVICES),
          .DECODE_MODE(DECODE_MODE), .INTENSITY(INTENSITY)
      ) controller (
          .clk(clk), .rst(rst),
          .s_axis_tdata(data[7:0]), .s_axis_tdest(dest), .s_axis_tlast(last), .s_axis_tvalid(valid),
          .s_axis_tready(ready), .led_clk(led_clk), .led_din(led_din), .led_load(led_load)
      );
      as1105_chain #(.DEVICES(DEVICES)) chips (
          .clk(led_clk), .din(led_din), .load(led_load), .dig(dig), .seg(seg)
      );
      for (digit = 0; digit < 4 * DEVICES; digit = digit + 1) begin : digits
        assign lit[8*digit+:8] = dig[digit] ? 8'd0 : seg[digit/4*8+:8];
      end
      assign dc = {6 * LEDS{1'b1}};
      initial begin $dumpfile("pins.vcd"); $dumpvars(0, led_clk, led_din, led_load); end
    end
  endgenerate
endmodule

`default_nettype wire
