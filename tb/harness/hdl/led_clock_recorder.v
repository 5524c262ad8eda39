// A led_recorder for a clock, where a line for each edge would cost more than the chip does.
//
// Once the pin keeps a steady rhythm, it logs the rhythm and sleeps. Two gates go on holding each
// real edge against that rhythm, and the first that is early, late or unknown wakes it.
//
// A line of "<NAME>.-1.rec" holds the time, the high time and the low time in ps as 20 columns
// of decimal each, then the level. Unless those two are 0, the pin keeps to them until the next
// line's time. An instance is named <NAME>_clock_recorder, by which Python knows to expect such lines.
`timescale 1ps / 1ps
`default_nettype none

module led_clock_recorder #(
    parameter NAME = ""
) (
    input wire value
);
  localparam [63:0] NO_RHYTHM = 0;
  // By then the prediction under way was made with the high and low times that are logged.
  localparam STEADY_EDGES = 3;

  reg [8*64-1:0] path;
  reg [63:0] high = 1, low = 1, previous = 0, gap;
  integer file, steady = 0;

`ifdef VERILATOR
  wire off_beat = 1'b1;  // It has no inertial rise and fall delays, so it logs every edge.
`else
  wire opposite;  // of the level that the rhythm predicts
  wire off_beat;
  assign #(high, low) opposite = value;
  xnor compare (off_beat, value, opposite);
`endif

  initial begin
    $sformat(path, "%0s.-1.rec", NAME);
    file = $fopen(path, "wb");
    forever begin
      gap = $time - previous;
      previous = previous + gap;
      steady = (value ? low : high) === gap && ^value !== 1'bx ? steady + 1 : 0;
      if (steady >= STEADY_EDGES && off_beat === 1'b0) begin
        $fwrite(file, "%d%d%d%b\n", previous, high, low, value);
        wait (off_beat !== 1'b0);
        steady   = 0;
        previous = $time;
      end else if (gap != 0) begin
        if (value) low = gap;
        else high = gap;
      end
      $fwrite(file, "%d%d%d%b\n", previous, NO_RHYTHM, NO_RHYTHM, value);
      @(value);
    end
  end
endmodule

`default_nettype wire
