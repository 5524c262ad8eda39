// Drives one pin from "<NAME>.play" each time that harness/board/player.py raises `requested`, so
// that Python wakes once for a whole frame or PWM cycle.
//
// The file holds 64-bit words, high byte first: a count of steps, then the steps. The low byte of a
// step is a level (0, 1, 2 for Z, 3 for X), and the rest is the wait before it in ps. For a clock, a
// low byte of 4 makes the rest a number of pulses away from the present level, and two more words
// give the time before and the width of each.
`timescale 1ps / 1ps
`default_nettype none

module led_player #(
    parameter NAME  = "",
    parameter IDLE  = 0,
    parameter CLOCK = 0    // A clock acts ahead of the other pins that change in the same instant.
) (
    output wire pin
);
  reg [31:0] requested = 0;
  reg [31:0] served = 0;

  reg [8*64-1:0] path;
  reg [63:0] steps, step, lead = 0, width = 0;
  reg level = IDLE != 0;
  integer file, bytes;

`ifdef VERILATOR
  localparam [3:0] LEVELS = 4'b0010;
  assign pin = level;

  task play_pulses;
    repeat (step[39:8]) begin
      #(lead) level = !level;
      #(width) level = !level;
    end
  endtask
`else
  localparam [3:0] LEVELS = 4'bxz10;
  reg  resting = 1'b1;
  wire pulse;

  // One gate makes the pulses at half the cost of a loop with variable delays.
  nor #(lead, width) ring (pulse, pulse, resting);
  assign pin = CLOCK ? (pulse ? !level : level) : level;

  task play_pulses;
    begin
      resting = 1'b0;
      #(step[63:8] * (lead + width)) resting = 1'b1;
    end
  endtask
`endif

  initial $sformat(path, "%0s.play", NAME);

  always begin
    wait (requested != served);
    served = requested;
    file   = $fopen(path, "rb");
    bytes  = $fread(steps, file);
    repeat (steps[31:0]) begin
      if ($fread(step, file) != 8) begin
        $display("ERROR: %m cannot read %0s", path);
        $finish;
      end
      if (CLOCK && step[2]) begin
        bytes = $fread(lead, file);
        bytes = $fread(width, file);
        play_pulses;
      end else begin
        if (step[63:8] != 0) #(step[63:8]);
        if (CLOCK) level = LEVELS[step[1:0]];
        else level <= LEVELS[step[1:0]];
      end
    end
    $fclose(file);
  end
endmodule

`default_nettype wire
