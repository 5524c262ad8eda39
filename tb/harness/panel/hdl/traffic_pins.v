// A host that plays a run's edges, from one file for each pin. A stand-in needs nothing more.
`timescale 1ps / 1ps
`default_nettype none

module traffic_pins #(
    parameter LANES     = 1,
    parameter ROW_LINES = 1
) (
    output wire                 clk,
    output wire [    LANES-1:0] data,
    output wire                 latch,
    output wire                 mode,
    output wire                 oen,
    output wire                 gsclk,
    output wire                 off,
    output wire                 test,
    output wire [ROW_LINES-1:0] row,
    output wire                 row_enable
);
  traffic_pin #(.NAME("clk"), .CLOCK(1)) clk_player (clk);
  traffic_pin #(.NAME("gsclk"), .CLOCK(1)) gsclk_player (gsclk);
  traffic_pin #(.NAME("latch")) latch_player (latch);
  traffic_pin #(.NAME("mode")) mode_player (mode);
  traffic_pin #(.NAME("oen")) oen_player (oen);
  traffic_pin #(.NAME("off")) off_player (off);
  traffic_pin #(.NAME("test")) test_player (test);
  traffic_pin #(.NAME("row_enable")) row_enable_player (row_enable);

  // Appends a number below 100 to a name.
  function [63:0] numbered(input [31:0] name, input [7:0] n);
    numbered = n < 10 ? {name, "0" + n} : {name, "0" + n / 8'd10, "0" + n % 8'd10};
  endfunction

  genvar n;
  generate
    for (n = 0; n < LANES; n = n + 1) begin : lane
      traffic_pin #(.NAME(numbered("data", n))) player (data[n]);
    end
    for (n = 0; n < ROW_LINES; n = n + 1) begin : row_line
      traffic_pin #(.NAME(numbered("row", n))) player (row[n]);
    end
  endgenerate
endmodule

`default_nettype wire
