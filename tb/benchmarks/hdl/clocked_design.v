// A whole design for a dump: a 100 MHz clock, a divider, and a MAX7219 word every 1.31 ms.
`timescale 1ns / 1ps
module clocked_design;
  parameter RUN_US = 100_000;

  reg clk = 0;
  always #5 clk = !clk;

  reg [24:0] count = 0;
  always @(posedge clk) count <= count + 1;

  // Each word writes its own number to digit 0.
  wire [15:0] word = {8'h01, count[24:17]};
  wire sending = count[16:10] == 1;
  reg led_clk = 0, led_din = 0, led_load = 0;
  always @(posedge count[4]) begin
    led_clk  <= sending && count[5];
    led_din  <= sending && word[15-count[9:6]];
    led_load <= count[16:10] == 3;
  end

  initial begin
    $dumpfile("design.dump");
    $dumpvars(0, clocked_design);
    #(1000.0 * RUN_US) $finish;
  end
endmodule
