// Logs to "<NAME>.hits" the phase in which a controller meets each event that lasts one clock.
// regression/controllers/phases.py reads it.
`timescale 1ns / 1ps
`default_nettype none

module controller_event #(
    parameter NAME = "",
    parameter ONE_CLOCK = 1  // 0: every clock with `happens` is an event of its own
) (
    input wire clk,
    input wire happens,
    input wire [8*40-1:0] phase
);
  reg [8*40-1:0] met;
  integer file;

  initial begin
    file = $fopen({NAME, ".hits"}, "w");
    forever begin
      wait (happens) @(posedge clk);
      if (happens) begin
        met = phase;
        if (ONE_CLOCK) @(posedge clk);
        if (ONE_CLOCK && happens) wait (!happens);
        else $fwrite(file, "%h\n", met);
        $fflush(file);
      end
    end
  end
endmodule

`default_nettype wire
