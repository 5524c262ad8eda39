// Drives one pin from "<NAME>.play" each time that support/board_player.py raises `requested`, so
// that Python wakes once for a whole frame or PWM cycle.
//
// The file holds a count of steps, then the steps. A step is a wait, a level as its character, and a
// number of pulses away from that level, with the time before and the width of each. Numbers are
// 64 bits, high byte first, and times are in ps.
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
  reg [63:0] steps, delay, pulses, lead, width;
  reg [7:0] letter;
  reg [4*64+8-1:0] step;
  reg level, away;
  integer file, bytes;

  initial $sformat(path, "%0s.play", NAME);

  always begin
    wait (requested != served);
    served = requested;
    file   = $fopen(path, "rb");
    bytes  = $fread(steps, file);
    repeat (steps[31:0]) begin
      if ($fread(step, file) != 33) begin
        $display("ERROR: %m cannot read %0s", path);
        $finish;
      end
      {delay, letter, pulses, lead, width} = step;
      {level, away} = letter[0] ? 2'b10 : 2'b01;
`ifndef VERILATOR
      if (letter[6]) level = letter == "z" ? 1'bz : 1'bx;
`endif
      if (delay != 0) #(delay);
      if (CLOCK) begin
        pin = level;
        repeat (pulses[31:0]) begin
          #(lead) pin = away;
          #(width) pin = level;
        end
      end else begin
        pin <= level;
        repeat (pulses[31:0]) begin
          #(lead) pin <= away;
          #(width) pin <= level;
        end
      end
    end
    $fclose(file);
  end
endmodule

`default_nettype wire
