// An AS1122 with a pull-up on IRQ, as on a real board.
`timescale 1ns / 1ps
`default_nettype none

module pulled_up_as1122 (
    input wire clki,
    input wire sdi,
    input wire temp_warn
);
  tri1 irq;

  as1122_sim chip (.clki(clki), .sdi(sdi), .temp_warn(temp_warn), .irq(irq));
endmodule

`default_nettype wire
