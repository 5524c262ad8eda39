// The regression's board for a chain of AS1122s: a player and a recorder on each input, and a
// recorder on every output of every device. harness/board works it.
//
// With HOST = 0 there are no players: a toplevel instantiates this as `board`, and connects its
// controller to board.clki and the other pins.
`timescale 1ns / 1ps
`default_nettype none

module as1122_board #(
    parameter HOST = 1,
    parameter DEVICES = 1,
    parameter CHECK = "off",  // a chip's tests break the rules on purpose, and a netlist cannot be probed
    parameter CLK_REF_HZ = 0,
    parameter VARIANT = "",
    parameter MIN_CORNER = 0,
    parameter MAX_CORNER = 0
);
  wire clki, sdi, rst;
  wire clko, sdo, irq;
  wire [12*DEVICES-1:0] out;
  wire [72*DEVICES-1:0] dc;
  reg [12*DEVICES-1:0] led_open = 0;
  reg [DEVICES-1:0] temp_warn = 0;
  reg [DEVICES-1:0] temp_error = 0;

  as1122_chain #(
      .DEVICES(DEVICES),
      .CLK_REF_HZ(CLK_REF_HZ),
      .VARIANT(VARIANT),
      .MIN_CORNER(MIN_CORNER),
      .MAX_CORNER(MAX_CORNER),
      .CHECK(CHECK)
  ) chain (
      .clki(clki),
      .sdi(sdi),
      .rst(rst),
      .led_open(led_open),
      .temp_warn(temp_warn),
      .temp_error(temp_error),
      .clko(clko),
      .sdo(sdo),
      .irq(irq),
      .out(out),
      .dc(dc)
  );

  led_clock_recorder #("clki") clki_clock_recorder (clki);
  led_recorder #("sdi") sdi_recorder (sdi);
  led_recorder #("rst") rst_recorder (rst);
  led_recorder #("clko") clko_recorder (clko);
  led_recorder #("sdo") sdo_recorder (sdo);
  led_drain_recorder #("irq") irq_recorder (irq, irq === 1'bz);
  led_recorder #("led_open", -1, 12 * DEVICES) led_open_recorder (led_open);
  led_recorder #("temp_warn", -1, DEVICES) temp_warn_recorder (temp_warn);
  led_recorder #("temp_error", -1, DEVICES) temp_error_recorder (temp_error);

  genvar d;
  generate
    for (d = 0; d < DEVICES; d = d + 1) begin : probe
      if (HOST && d < DEVICES - 1) begin : link
        led_recorder #("clko", d, 1) clko_recorder (chain.device[d].clko_pin);
        led_recorder #("sdo", d, 1) sdo_recorder (chain.device[d].sdo_pin);
      end
      led_drain_recorder #("irq", d) irq_recorder (chain.device[d].irq_pin, !chain.pulls_irq[d]);
      led_recorder #("out", d, 12) out_recorder (chain.device[d].out_pin);
      led_recorder #("dc", d, 72) dc_recorder (chain.device[d].dc_pin);
    end

    if (HOST) begin : host
      led_player #(.NAME("clki"), .CLOCK(1)) clki_player (clki);
      led_player #(.NAME("sdi")) sdi_player (sdi);
      led_player #(.NAME("rst")) rst_player (rst);
    end
  endgenerate
endmodule

`default_nettype wire
