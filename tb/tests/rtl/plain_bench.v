// Each `_sim` chip in a bench as a user might write it: no cocotb, no reset, inputs that are X until
// START_NS, pull-ups, and every optional input left open. It prints what it measures.
//
// Macros: TIMESCALE; NS, one nanosecond in its unit; START_NS.
`timescale `TIMESCALE

module plain_bench;
  reg clki, clk, clk16, data, ld, load, oen, gsclk, hot, high;
  tri1 irq, xerr;
  wire [11:0] out22;
  wire [15:0] out21, out12, out_unlatched, out_open_oen, out40, out41;
  wire [95:0] dc40, dc41;
  wire [7:0] seg, seg19, seg21, dig21;

  as1122_sim #(.CORNER("max")) as1122 (
      .clki(clki), .sdi(data), .temp_error(hot), .irq(irq), .out(out22)
  );
  as1121_sim as1121 (
      .clk(clk), .sdi(data), .ld(ld), .oen(oen), .gsclk(gsclk), .xerr(xerr), .out(out21)
  );
  as1112_sim #(.VARIANT("B")) as1112 (
      .clk(clk), .sdi(data), .ld(ld), .oen(oen), .gsclk(gsclk), .temp_error(hot), .xerr(xerr),
      .out(out12)
  );
  as1105_sim #(.DIGIT_RATE_HZ(10_000)) as1105 (.clk(clk16), .din(data), .load(load), .seg(seg));
  tlc5940_sim #(.EEPROM(96'd9)) tlc5940 (
      .sclk(clk), .sin(data), .xlat(ld), .blank(oen), .gsclk(gsclk), .out(out40), .dc(dc40)
  );
  tlc5941_sim tlc5941 (
      .sclk(clk), .sin(data), .xlat(ld), .blank(oen), .gsclk(gsclk), .out(out41), .dc(dc41)
  );
  max7219_sim #(.DIGIT_RATE_HZ(10_000)) max7219 (.clk(clk16), .din(data), .load(load), .seg(seg19));
  max7221_sim #(.DIGIT_RATE_HZ(10_000)) max7221 (
      .clk(clk16), .din(data), .cs(load), .dig(dig21), .seg(seg21)
  );

  // LD's first level is high, which is no edge, so the power-up greyscale of 4095 stays.
  as1121_sim unlatched (.ld(high), .oen(oen), .gsclk(gsclk), .out(out_unlatched));
  as1121_sim open_oen (.gsclk(gsclk), .out(out_open_oen));

  pulse_printer #("as1122") as1122_pulses (out22[11]);
  pulse_printer #("as1121") as1121_pulses (out21[15]);
  pulse_printer #("as1112") as1112_pulses (out12[15]);
  pulse_printer #("as1105") as1105_pulses (seg[0]);
  pulse_printer #("tlc5940") tlc5940_pulses (out40[15]);
  pulse_printer #("tlc5941") tlc5941_pulses (out41[15]);
  pulse_printer #("max7219") max7219_pulses (seg19[0]);
  pulse_printer #("max7221") max7221_pulses (seg21[0] !== 1'bz);
  pulse_printer #("unlatched") unlatched_pulses (out_unlatched[0]);
  pulse_printer #("open_oen") open_oen_pulses (out_open_oen[0]);
  pulse_printer #("irq") irq_pulses (!irq);
  pulse_printer #("xerr") xerr_pulses (!xerr);

  // `clocks` picks among clki, clk and clk16.
  task send(input [2:0] clocks, input integer count, input [191:0] bits);
    while (count > 0) begin
      count = count - 1;
      data = bits[count];
      #(100 * `NS) {clki, clk, clk16} = clocks;
      #(100 * `NS) {clki, clk, clk16} = 0;
    end
  endtask

  initial begin
    #(`START_NS * `NS) {clki, clk, clk16, ld, load, gsclk} = 0;
    high = 1;
    #(`NS) $display("at power-up: %0d %0d %b %b", dc40[5:0], dc41[5:0], dig21, seg21);

    send(3'b010, 192, {16{12'd7}});
    #(100 * `NS) ld = 1;
    #(100 * `NS) oen = 0;
    repeat (20) #(100 * `NS) gsclk = !gsclk;
    #(100 * `NS) oen = 1;

    send(3'b001, 16, 16'h0F01);  // display test
    #(100 * `NS) load = 1;

    send(3'b100, 152, {8'hC2, {12{12'd100}}});
    #(100 * `NS) hot = 1;
    #(500 * `NS) hot = 0;
    #(400_000 * `NS) $finish;
  end
endmodule

// Prints the level at the start of each pulse, and its length in picoseconds at the end.
module pulse_printer #(
    parameter NAME = ""
) (
    input wire pin
);
  realtime since;

  initial begin
    #(`NS);
    forever begin
      wait (pin !== 1'b0) since = $realtime;
      $display("%0s rose to %b", NAME, pin);
      wait (pin === 1'b0) $display("%0s fell after %0.0f", NAME, ($realtime - since) / `NS * 1000);
    end
  end
endmodule
