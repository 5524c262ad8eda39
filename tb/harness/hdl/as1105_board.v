// The regression's board for a chain of AS1105s: a player and a recorder on each input, and a
// recorder on every output of every device. harness/board works it.
//
// With HOST = 0 there are no players: a toplevel instantiates this as `board`, and connects its
// controller to board.clk and the other pins.
`timescale 1ns / 1ps
`default_nettype none

module as1105_board #(
    parameter HOST = 1,
    parameter DEVICES = 1,
    parameter CLK_REF_HZ = 0,
    parameter DIGIT_RATE_HZ = 3200
);
  wire clk, din, load;
  wire dout;
  wire [4*DEVICES-1:0] dig;
  wire [8*DEVICES-1:0] seg;

`ifdef WAVES
  reg [8*256-1:0] frame_text = 0, state_text = 0;
`endif

  as1105_chain #(
      .DEVICES(DEVICES),
      .CLK_REF_HZ(CLK_REF_HZ),
      .DIGIT_RATE_HZ(DIGIT_RATE_HZ)
  ) chain (
      .clk(clk),
      .din(din),
      .load(load),
      .dout(dout),
      .dig(dig),
      .seg(seg)
  );

  led_clock_recorder #("clk") clk_recorder (clk);
  led_recorder #("din") din_recorder (din);
  led_recorder #("load") load_recorder (load);
  led_recorder #("dout") dout_recorder (dout);

  genvar d;
  generate
    for (d = 0; d < DEVICES; d = d + 1) begin : probe
      if (HOST && d < DEVICES - 1) begin : link
        led_recorder #("dout", d, 1) dout_recorder (chain.device[d].dout_pin);
      end
      led_recorder #("dig", d, 4) dig_recorder (chain.device[d].dig_pin);
      led_recorder #("seg", d, 8) seg_recorder (chain.device[d].seg_pin);
    end

    if (HOST) begin : host
      led_player #(.NAME("clk"), .CLOCK(1)) clk_player (clk);
      led_player #(.NAME("din")) din_player (din);
      led_player #(.NAME("load")) load_player (load);
    end
  endgenerate
endmodule

`default_nettype wire
