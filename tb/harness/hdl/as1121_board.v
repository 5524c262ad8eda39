// The regression's board for a chain of the AS1121's family, of which a macro such as TLC5940 names
// the chip: a player and a recorder on each input, and a recorder on every output of every device.
// harness/board works it.
//
// With HOST = 0 there are no players: a toplevel instantiates this as `board`, and connects its
// controller to board.gsclk and the other pins, which have the chip's own names.
`timescale 1ns / 1ps
`default_nettype none

`ifdef TLC5940
`define LED_TI
`elsif TLC5941
`define LED_TI
`endif

module as1121_board #(
    parameter HOST = 1,
    parameter DEVICES = 1,
    parameter CHECK = "off",  // a chip's tests break the rules on purpose, and a netlist cannot be probed
    parameter CLK_REF_HZ = 0,
    parameter VARIANT = "",
    parameter [96*DEVICES-1:0] EEPROM = ~0
);
  wire gsclk, xerr;
  wire [16*DEVICES-1:0] out;
  wire [96*DEVICES-1:0] dc;
  reg [16*DEVICES-1:0] led_open = 0;
  reg [DEVICES-1:0] temp_error = 0;

  led_clock_recorder #("gsclk") gsclk_clock_recorder (gsclk);
  led_drain_recorder #("xerr") xerr_recorder (xerr, xerr === 1'bz);
  led_recorder #("led_open", -1, 16 * DEVICES) led_open_recorder (led_open);
  led_recorder #("temp_error", -1, DEVICES) temp_error_recorder (temp_error);

`ifdef LED_TI
  wire sclk, sin, xlat, blank, sout;
  led_clock_recorder #("sclk") sclk_clock_recorder (sclk);
  led_recorder #("sin") sin_recorder (sin);
  led_recorder #("xlat") xlat_recorder (xlat);
  led_recorder #("blank") blank_recorder (blank);
  led_recorder #("sout") sout_recorder (sout);
`else
  wire clk, sdi, mode, ld, oen, pd, sdo;
  reg [DEVICES-1:0] temp_warn = 0;
  led_clock_recorder #("clk") clk_clock_recorder (clk);
  led_recorder #("sdi") sdi_recorder (sdi);
  led_recorder #("mode") mode_recorder (mode);
  led_recorder #("ld") ld_recorder (ld);
  led_recorder #("oen") oen_recorder (oen);
  led_recorder #("pd") pd_recorder (pd);
  led_recorder #("sdo") sdo_recorder (sdo);
  led_recorder #("temp_warn", -1, DEVICES) temp_warn_recorder (temp_warn);
`endif

`ifdef TLC5940
  wire vprg, dcprg;
  led_recorder #("vprg") vprg_recorder (vprg);
  led_recorder #("dcprg") dcprg_recorder (dcprg);
  tlc5940_chain #(.DEVICES(DEVICES), .CLK_REF_HZ(CLK_REF_HZ), .CHECK(CHECK), .EEPROM(EEPROM)) chain (.*);
`elsif TLC5941
  wire mode, test;
  led_recorder #("mode") mode_recorder (mode);
  led_recorder #("test") test_recorder (test);
  tlc5941_chain #(.DEVICES(DEVICES), .CLK_REF_HZ(CLK_REF_HZ), .CHECK(CHECK)) chain (.*);
`elsif AS1112
  wire test;
  reg [16*DEVICES-1:0] led_short = 0;
  led_recorder #("test") test_recorder (test);
  led_recorder #("led_short", -1, 16 * DEVICES) led_short_recorder (led_short);
  as1112_chain #(.DEVICES(DEVICES), .CLK_REF_HZ(CLK_REF_HZ), .CHECK(CHECK), .VARIANT(VARIANT)) chain (.*);
`else
  as1121_chain #(.DEVICES(DEVICES), .CLK_REF_HZ(CLK_REF_HZ), .CHECK(CHECK), .VARIANT(VARIANT)) chain (.*);
`endif

  genvar d;
  generate
    for (d = 0; d < DEVICES; d = d + 1) begin : probe
      if (HOST && d < DEVICES - 1) begin : link
`ifdef LED_TI
        led_recorder #("sout", d, 1) sout_recorder (chain.device[d].sout_pin);
`else
        led_recorder #("sdo", d, 1) sdo_recorder (chain.device[d].sdo_pin);
`endif
      end
      led_drain_recorder #("xerr", d) xerr_recorder (chain.device[d].xerr_pin, !chain.chips.errors[d]);
      led_recorder #("out", d, 16) out_recorder (chain.device[d].out_pin);
      led_recorder #("dc", d, 96) dc_recorder (chain.device[d].dc_pin);
    end

    if (HOST) begin : host
      led_player #(.NAME("gsclk"), .CLOCK(1)) gsclk_player (gsclk);
`ifdef LED_TI
      led_player #(.NAME("sclk"), .CLOCK(1)) sclk_player (sclk);
      led_player #(.NAME("sin")) sin_player (sin);
      led_player #(.NAME("xlat")) xlat_player (xlat);
      led_player #(.NAME("blank"), .IDLE(1)) blank_player (blank);
`else
      led_player #(.NAME("clk"), .CLOCK(1)) clk_player (clk);
      led_player #(.NAME("sdi")) sdi_player (sdi);
      led_player #(.NAME("mode")) mode_player (mode);
      led_player #(.NAME("ld")) ld_player (ld);
      led_player #(.NAME("oen"), .IDLE(1)) oen_player (oen);
      led_player #(.NAME("pd")) pd_player (pd);
`endif
`ifdef TLC5940
      led_player #(.NAME("vprg")) vprg_player (vprg);
      led_player #(.NAME("dcprg"), .IDLE(1)) dcprg_player (dcprg);
`elsif TLC5941
      led_player #(.NAME("mode")) mode_player (mode);
      led_player #(.NAME("test"), .IDLE(1)) test_player (test);
`elsif AS1112
      led_player #(.NAME("test"), .IDLE(VARIANT != "")) test_player (test);
`endif
    end
  endgenerate
endmodule

`default_nettype wire
