// Plays "<NAME>.play" from time 0. A pin that the run does not have has no file, and stays low.
`timescale 1ps / 1ps
`default_nettype none

module traffic_pin #(
    parameter NAME  = "",
    parameter CLOCK = 0
) (
    output wire pin
);
  integer file;

  led_player #(.NAME(NAME), .CLOCK(CLOCK)) player (.pin(pin));

  initial begin
    #0 file = $fopen(player.path, "rb");
    if (file != 0) begin
      $fclose(file);
      player.requested = 1;
    end
  end
endmodule

`default_nettype wire
