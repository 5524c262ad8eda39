// The regression's board for a chain of the AS1105's family, of which a macro such as MAX7219 names
// the chip: a player and a recorder on each input, and a recorder on every output of every device.
// harness/board works it.
//
// With HOST = 0 there are no players: a toplevel instantiates this as `board`, and connects its
// controller to board.clk and the other pins.
`timescale 1ns / 1ps
`default_nettype none

module as1105_board #(
    parameter HOST = 1,
    parameter DEVICES = 1,
    parameter CHECK = "off",  // a chip's tests break the rules on purpose, and a netlist cannot be probed
    parameter CLK_REF_HZ = 0,
`ifdef AS1105
    parameter DIGITS = 4,
`else
    parameter DIGITS = 8,
`endif
    parameter DIGIT_RATE_HZ = 800 * DIGITS
);
  wire clk, din, dout;
  wire [DIGITS*DEVICES-1:0] dig;
  wire [8*DEVICES-1:0] seg;

`ifdef MAX7221
  wire cs;
  led_recorder #("cs") cs_recorder (cs);
`else
  wire load;
  led_recorder #("load") load_recorder (load);
`endif
  led_clock_recorder #("clk") clk_clock_recorder (clk);
  led_recorder #("din") din_recorder (din);
  led_recorder #("dout") dout_recorder (dout);

`ifdef MAX7221
  max7221_chain
`elsif MAX7219
  max7219_chain
`else
  as1105_chain
`endif
      #(.DEVICES(DEVICES), .CLK_REF_HZ(CLK_REF_HZ), .CHECK(CHECK), .DIGIT_RATE_HZ(DIGIT_RATE_HZ)) chain (.*);

  genvar d;
  generate
    for (d = 0; d < DEVICES; d = d + 1) begin : probe
      if (HOST && d < DEVICES - 1) begin : link
        led_recorder #("dout", d, 1) dout_recorder (chain.device[d].dout_pin);
      end
`ifdef MAX7221
      led_drain_recorder #("dig", d, 8) dig_recorder (chain.device[d].dig_pin, chain.chips.device[d].dig_pin);
      led_drain_recorder #("seg", d, 8) seg_recorder (chain.device[d].seg_pin, ~chain.chips.device[d].seg_pin);
`else
      led_recorder #("dig", d, DIGITS) dig_recorder (chain.device[d].dig_pin);
      led_recorder #("seg", d, 8) seg_recorder (chain.device[d].seg_pin);
`endif
    end

    if (HOST) begin : host
      led_player #(.NAME("clk"), .CLOCK(1)) clk_player (clk);
      led_player #(.NAME("din")) din_player (din);
`ifdef MAX7221
      led_player #(.NAME("cs"), .IDLE(1)) cs_player (cs);
`else
      led_player #(.NAME("load")) load_player (load);
`endif
    end
  endgenerate
endmodule

`default_nettype wire
