// The AS1121 workload of workload.py in plain Verilog, with no Python and nothing checked.
`timescale 1ns / 1ps
`default_nettype none

module plain_as1121 #(
    parameter DEVICES = 1,
    parameter CYCLES  = 1,
    parameter CHECK   = "off"
);
  localparam BITS = 192 * DEVICES;

  reg clk = 1'b0, sdi = 1'b0, ld = 1'b0, oen = 1'b1, gsclk = 1'b0;
  wire [16*DEVICES-1:0] out;

  as1121_chain #(.DEVICES(DEVICES), .CHECK(CHECK)) chain (
      .clk(clk), .sdi(sdi), .mode(1'b0), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(1'b0),
      .led_open({16 * DEVICES{1'b0}}), .temp_warn({DEVICES{1'b0}}), .temp_error({DEVICES{1'b0}}),
      .out(out)
  );

  plain_probe #(16 * DEVICES) probe (out);

  reg [BITS-1:0] frame;
  integer file, n;

  initial begin
    file = $fopen("frames.txt", "r");
    #1000;
    while ($fscanf(file, "%b", frame) == 1) begin
      for (n = BITS - 1; n >= 0; n = n - 1) begin
        sdi = frame[n];
        #50 clk = 1'b1;
        #50 clk = 1'b0;
      end
      #50 ld = 1'b1;
      #50 ld = 1'b0;
      #50;
      repeat (CYCLES) begin
        oen = 1'b0;
        #50;
        repeat (4096) begin
          gsclk = 1'b1;
          #100 gsclk = 1'b0;
          #100;
        end
        oen = 1'b1;
        #50;
      end
    end
    $finish;
  end
endmodule

`default_nettype wire
