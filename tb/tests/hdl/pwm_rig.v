// Both PWM cores side by side, on one clock and one set of values. regression/pwm/rig.py works it.
//
// clk rises at 5 ns + k x 10 ns, and the inputs change only while it is low.
`timescale 1ns / 1ps
`default_nettype none

module pwm_rig #(
    parameter CHANNELS = 12,
    parameter BITS = 12,
    parameter BLOCK = 32,
    parameter BY_SLOT = 0
);
  reg clk = 0;
  reg restart = 0, clear = 0, advance = 0;
  reg [CHANNELS*BITS-1:0] gs = 0;
  wire [CHANNELS-1:0] scrambled, classic;
  wire last;

  initial forever #5 clk = !clk;

  led_scrambled_pwm #(
      .CHANNELS(CHANNELS),
      .BITS(BITS),
      .BLOCK(BLOCK),
      .BY_SLOT(BY_SLOT)
  ) scrambled_pwm (
      .clk(clk),
      .restart(restart),
      .advance(advance),
      .gs(gs),
      .lit(scrambled),
      .last(last)
  );

  led_classic_pwm #(
      .CHANNELS(CHANNELS),
      .BITS(BITS)
  ) classic_pwm (
      .clk(clk && (advance || restart)),
      .clear(clear),
      .gs(gs),
      .lit(classic)
  );

  led_recorder #("scrambled", -1, CHANNELS) scrambled_recorder (scrambled);
  led_recorder #("classic", -1, CHANNELS) classic_recorder (classic);
  led_recorder #("last") last_recorder (last);
endmodule

`default_nettype wire
