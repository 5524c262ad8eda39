// The AS1122 workload of workload.py in plain Verilog, with no Python and nothing checked.
`timescale 1ns / 1ps
`default_nettype none

module plain_as1122 #(
    parameter DEVICES = 1,
    parameter CYCLES  = 1,
    parameter CHECK   = "off"
);
  localparam BITS = 8 + 144 * DEVICES;

  reg clki = 1'b0, sdi = 1'b0;
  wire [12*DEVICES-1:0] out;

  as1122_chain #(.DEVICES(DEVICES), .CHECK(CHECK)) chain (
      .clki(clki), .sdi(sdi), .rst(1'b0), .led_open({12 * DEVICES{1'b0}}),
      .temp_warn({DEVICES{1'b0}}), .temp_error({DEVICES{1'b0}}), .out(out)
  );

  plain_probe #(12 * DEVICES) probe (out);

  reg [BITS-1:0] frame;
  integer file, n;

  initial begin
    file = $fopen("frames.txt", "r");
    #1000;
    while ($fscanf(file, "%b", frame) == 1) begin
      for (n = BITS - 1; n >= 0; n = n - 1) begin
        sdi = frame[n];
        #50 clki = 1'b1;
        #100 clki = 1'b0;
        #50;
      end
      #(CYCLES * 409_600 - BITS * 200);
    end
    $finish;
  end
endmodule

`default_nettype wire
