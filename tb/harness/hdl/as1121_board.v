// The regression's board for a chain of AS1121s or, with the macro AS1112, of AS1112s: a player and
// a recorder on each input, and a recorder on every output of every device. harness/board works it.
//
// With HOST = 0 there are no players: a toplevel instantiates this as `board`, and connects its
// controller to board.clk and the other pins.
`timescale 1ns / 1ps
`default_nettype none

module as1121_board #(
    parameter HOST = 1,
    parameter DEVICES = 1,
    parameter CLK_REF_HZ = 0,
    parameter VARIANT = ""
);
  wire clk, sdi, mode, ld, oen, gsclk, pd;
  wire sdo, xerr;
  wire [16*DEVICES-1:0] out;
  wire [96*DEVICES-1:0] dc;
  reg [16*DEVICES-1:0] led_open = 0;
  reg [DEVICES-1:0] temp_warn = 0;
  reg [DEVICES-1:0] temp_error = 0;

`ifdef WAVES
  reg [8*256-1:0] frame_text = 0, state_text = 0;
`endif

`ifdef AS1112
  wire test;
  reg [16*DEVICES-1:0] led_short = 0;

  led_recorder #("test") test_recorder (test);
  led_recorder #("led_short", -1, 16 * DEVICES) led_short_recorder (led_short);

  as1112_chain #(
`else
  as1121_chain #(
`endif
      .DEVICES(DEVICES),
      .CLK_REF_HZ(CLK_REF_HZ),
      .VARIANT(VARIANT)
  ) chain (
`ifdef AS1112
      .test(test),
      .led_short(led_short),
`endif
      .clk(clk),
      .sdi(sdi),
      .mode(mode),
      .ld(ld),
      .oen(oen),
      .gsclk(gsclk),
      .pd(pd),
      .led_open(led_open),
      .temp_warn(temp_warn),
      .temp_error(temp_error),
      .sdo(sdo),
      .xerr(xerr),
      .out(out),
      .dc(dc)
  );

  led_clock_recorder #("clk") clk_recorder (clk);
  led_recorder #("sdi") sdi_recorder (sdi);
  led_recorder #("mode") mode_recorder (mode);
  led_recorder #("ld") ld_recorder (ld);
  led_recorder #("oen") oen_recorder (oen);
  led_clock_recorder #("gsclk") gsclk_recorder (gsclk);
  led_recorder #("pd") pd_recorder (pd);
  led_recorder #("sdo") sdo_recorder (sdo);
  led_drain_recorder #("xerr") xerr_recorder (xerr, xerr === 1'bz);
  led_recorder #("led_open", -1, 16 * DEVICES) led_open_recorder (led_open);
  led_recorder #("temp_warn", -1, DEVICES) temp_warn_recorder (temp_warn);
  led_recorder #("temp_error", -1, DEVICES) temp_error_recorder (temp_error);

  genvar d;
  generate
    for (d = 0; d < DEVICES; d = d + 1) begin : probe
      if (HOST && d < DEVICES - 1) begin : link
        led_recorder #("sdo", d, 1) sdo_recorder (chain.device[d].sdo_pin);
      end
      led_drain_recorder #("xerr", d) xerr_recorder (
          chain.device[d].xerr_pin, !chain.chips.device[d].xerr_low
      );
      led_recorder #("out", d, 16) out_recorder (chain.device[d].out_pin);
      led_recorder #("dc", d, 96) dc_recorder (chain.device[d].dc_pin);
    end

    if (HOST) begin : host
      led_player #(.NAME("clk"), .CLOCK(1)) clk_player (clk);
      led_player #(.NAME("sdi")) sdi_player (sdi);
      led_player #(.NAME("mode")) mode_player (mode);
      led_player #(.NAME("ld")) ld_player (ld);
      led_player #(.NAME("oen"), .IDLE(1)) oen_player (oen);
      led_player #(.NAME("gsclk"), .CLOCK(1)) gsclk_player (gsclk);
      led_player #(.NAME("pd")) pd_player (pd);
`ifdef AS1112
      led_player #(.NAME("test"), .IDLE(VARIANT != "")) test_player (test);
`endif
    end
  endgenerate
endmodule

`default_nettype wire
