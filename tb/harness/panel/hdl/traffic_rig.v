// Plays a run into a panel of Verilog chips, and logs which LEDs are lit until +END picoseconds.
//
// It also logs the chips' registers. Those tell when a picture stands, which the light cannot.
`timescale 1ps / 1ps
`default_nettype none

module traffic_rig #(
    parameter CHIP       = "as1122",
    parameter CHAIN      = 1,
    parameter LANES      = 1,
    parameter VALUES     = 12,  // The channels or digits of one device.
    parameter ROWS       = 1,
    parameter ROW_CODING = "",
    parameter ROW_LINES  = 1,
    parameter ROW_ENABLE = 0,
    parameter ROW_OFF_PS = 0
);
  localparam IS_DIGIT = CHIP == "as1105" || CHIP == "max7219" || CHIP == "max7221";
  localparam DEVICES = LANES * CHAIN;
  localparam LANE_VALUES = CHAIN * VALUES;
  localparam OUTPUTS = DEVICES * VALUES * (IS_DIGIT ? 8 : 1);
  localparam VALUE_BITS = VALUES * (IS_DIGIT ? 8 : 12);

  wire clk, latch, mode, oen, gsclk, off, test, row_enable;
  wire [LANES-1:0] data;
  wire [ROW_LINES-1:0] row;
  wire [OUTPUTS-1:0] out;
  wire [ROWS*OUTPUTS-1:0] lit;
  wire [DEVICES*VALUE_BITS-1:0] values;
  wire [DEVICES*VALUES*6-1:0] dc;
  // A byte for each setting of each device, in the order of SETTINGS in rig.py.
  wire [DEVICES*48-1:0] settings;

  traffic_pins #(.LANES(LANES), .ROW_LINES(ROW_LINES)) host (
      clk, data, latch, mode, oen, gsclk, off, test, row, row_enable
  );

  change_log #(.NAME("lit"), .WIDTH(ROWS * OUTPUTS)) lit_log (lit);
  change_log #(.NAME("values"), .WIDTH(DEVICES * VALUE_BITS)) values_log (values);
  change_log #(.NAME("dc"), .WIDTH(DEVICES * VALUES * 6)) dc_log (dc);
  change_log #(.NAME("settings"), .WIDTH(DEVICES * 48)) settings_log (settings);

  reg [63:0] end_ps;
  initial if ($value$plusargs("END=%d", end_ps)) #(end_ps) $finish;

  // Each of these takes the path to a chip, and hands over the registers of device d in lane l.
  `define GREYSCALE_REGISTERS(chip, outputs_on) \
    for (d = 0; d < CHAIN; d = d + 1) begin : registers \
      assign values[(l*CHAIN+d)*VALUE_BITS+:VALUE_BITS] = chip.core.gs; \
      assign settings[(l*CHAIN+d)*48+:48] = outputs_on; \
    end
  `define DIGIT_REGISTERS(chip) \
    for (d = 0; d < CHAIN; d = d + 1) begin : registers \
      assign values[d*VALUE_BITS+:VALUE_BITS] = chip.core.digits; \
      assign settings[d*48+:8] = 1; \
      assign settings[d*48+8+:8] = chip.core.decode_mode; \
      assign settings[d*48+16+:8] = chip.core.intensity; \
      assign settings[d*48+24+:8] = chip.core.scan_limit; \
      assign settings[d*48+32+:8] = chip.core.shutdown; \
      assign settings[d*48+40+:8] = chip.core.display_test; \
    end

  genvar l, d, n;
  generate
    for (l = 0; l < LANES; l = l + 1) begin : lane
      wire [LANE_VALUES-1:0] sinks;  // A greyscale chip's OUT pins, or a digit chip's DIG pins.
      wire [LANE_VALUES*6-1:0] currents;
      wire [CHAIN*8-1:0] seg;

      if (CHIP == "as1122") begin : as1122
        as1122_chain #(.DEVICES(CHAIN), .CHECK("off")) leds (
            .clki(clk), .sdi(data[l]), .rst(off), .out(sinks), .dc(currents)
        );
        `GREYSCALE_REGISTERS(leds.device[d].timed.chip, leds.device[d].timed.chip.core.enabled)
      end else if (CHIP == "as1121") begin : as1121
        as1121_chain #(.DEVICES(CHAIN), .CHECK("off")) leds (
            .clk(clk), .sdi(data[l]), .ld(latch), .mode(mode), .oen(oen), .gsclk(gsclk), .pd(off),
            .out(sinks), .dc(currents)
        );
        `GREYSCALE_REGISTERS(leds.chips.device[d].link.timed.chip, 1)
      end else if (CHIP == "as1112") begin : as1112
        as1112_chain #(.DEVICES(CHAIN), .CHECK("off")) leds (
            .clk(clk), .sdi(data[l]), .ld(latch), .mode(mode), .oen(oen), .gsclk(gsclk), .pd(off),
            .test(test), .out(sinks), .dc(currents)
        );
        `GREYSCALE_REGISTERS(leds.chips.device[d].link.timed.chip, 1)
      end else if (CHIP == "tlc5940") begin : tlc5940
        tlc5940_chain #(.DEVICES(CHAIN), .CHECK("off")) leds (
            .sclk(clk), .sin(data[l]), .xlat(latch), .vprg(mode), .blank(oen), .gsclk(gsclk),
            .dcprg(test), .out(sinks), .dc(currents)
        );
        `GREYSCALE_REGISTERS(leds.chips.device[d].link.timed.chip, 1)
      end else if (CHIP == "tlc5941") begin : tlc5941
        tlc5941_chain #(.DEVICES(CHAIN), .CHECK("off")) leds (
            .sclk(clk), .sin(data[l]), .xlat(latch), .mode(mode), .blank(oen), .gsclk(gsclk),
            .test(test), .out(sinks), .dc(currents)
        );
        `GREYSCALE_REGISTERS(leds.chips.device[d].link.timed.chip, 1)
      end else if (CHIP == "as1105") begin : as1105
        as1105_chain #(.DEVICES(CHAIN), .CHECK("off")) leds (
            .clk(clk), .din(data[l]), .load(latch), .dig(sinks), .seg(seg)
        );
        `DIGIT_REGISTERS(leds.chips.device[d].timed.chip)
      end else if (CHIP == "max7219") begin : max7219
        max7219_chain #(.DEVICES(CHAIN), .CHECK("off")) leds (
            .clk(clk), .din(data[l]), .load(latch), .dig(sinks), .seg(seg)
        );
        `DIGIT_REGISTERS(leds.chips.device[d].timed.chip)
      end else begin : max7221
        max7221_chain #(.DEVICES(CHAIN), .CHECK("off")) leds (
            .clk(clk), .din(data[l]), .cs(latch), .dig(sinks), .seg(seg)
        );
        `DIGIT_REGISTERS(leds.chips.device[d].timed.chip)
      end

      if (IS_DIGIT) begin : segments
        for (n = 0; n < LANE_VALUES; n = n + 1) begin : digit
          assign out[8*n+:8] = sinks[n] === 1'b0 ? seg[n/VALUES*8+:8] : 8'd0;
        end
        assign dc = ~0;
      end else begin : channels
        assign out[l*LANE_VALUES+:LANE_VALUES] = sinks;
        assign dc[l*LANE_VALUES*6+:LANE_VALUES*6] = currents;
      end
    end

    if (ROW_CODING == "") begin : unscanned
      assign lit = out;
    end else begin : scanned
      wire [ROWS-1:0] powered;
      row_switches #(
          .CODING(ROW_CODING), .ROWS(ROWS), .LINES(ROW_LINES), .OFF_PS(ROW_OFF_PS)
      ) switches (
          .lines(row), .enable(row_enable || !ROW_ENABLE), .oen(oen), .gsclk(gsclk),
          .powered(powered)
      );
      for (n = 0; n < ROWS; n = n + 1) begin : row_of_leds
        assign lit[n*OUTPUTS+:OUTPUTS] = powered[n] ? out : {OUTPUTS{1'b0}};
      end
    end
  endgenerate
endmodule

`default_nettype wire
