// Drives one pin from "<NAME>.play" each time that support/board_player.py raises `requested`, so
// that Python wakes once for a whole frame or PWM cycle.
//
// The file holds a count of steps, then the steps: a wait, a level, and a number of pulses away
// from that level, with the time before and the width of each. Times are in ps.
`timescale 1ps / 1ps
`default_nettype none

module led_player #(
    parameter NAME  = "",
    parameter IDLE  = 0,
    parameter CLOCK = 0    // A clock acts ahead of the other pins that change in the same instant.
) (
    output reg pin = IDLE != 0
);
  reg [31:0] requested = 0;
  reg [31:0] served = 0;

  reg [8*64-1:0] path;
  reg [63:0] delay, lead, width;
  reg level;
  integer file, fields, steps, pulses;

  always begin
    wait (requested != served);
    served = requested;
    $sformat(path, "%0s.play", NAME);
    file   = $fopen(path, "r");
    fields = $fscanf(file, "%d", steps);
    repeat (steps) begin
      fields = $fscanf(file, "%d %b %d %d %d", delay, level, pulses, lead, width);
      if (fields != 5) begin
        $display("ERROR: %m cannot read %0s", path);
        $finish;
      end
      if (delay != 0) #(delay);
      if (CLOCK) begin
        pin = level;
        repeat (pulses) begin
          #(lead) pin = !level;
          #(width) pin = level;
        end
      end else begin
        pin <= level;
        repeat (pulses) begin
          #(lead) pin <= !level;
          #(width) pin <= level;
        end
      end
    end
    $fclose(file);
  end
endmodule

`default_nettype wire
