// A chain of MAX7219s that gets a new row of every device, at 10 MHz, in each digit's slot.
`timescale 1ns / 1ps
`default_nettype none

module plain_max7219 #(
    parameter DEVICES = 1,
    parameter CHECK   = "off"
);
  localparam BITS = 16 * DEVICES;

  reg clk = 1'b0, din = 1'b0, load = 1'b0;
  wire [8*DEVICES-1:0] seg;

  max7219_chain #(.DEVICES(DEVICES), .CHECK(CHECK)) chain (.clk(clk), .din(din), .load(load), .seg(seg));

  plain_probe #(8 * DEVICES) probe (seg);

  reg [BITS-1:0] frame;
  integer file, n;

  initial begin
    file = $fopen("frames.txt", "r");
    #1000;
    while ($fscanf(file, "%b", frame) == 1) begin
      for (n = BITS - 1; n >= 0; n = n - 1) begin
        din = frame[n];
        #50 clk = 1'b1;
        #50 clk = 1'b0;
      end
      #50 load = 1'b1;
      #50 load = 1'b0;
      #(156_150 - 100 * BITS);
    end
    $finish;
  end
endmodule

`default_nettype wire
