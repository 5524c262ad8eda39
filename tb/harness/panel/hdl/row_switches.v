// The parts between a host's row pins and the rows' supply: a decoder, a shift register or a
// counter, and a switch for each row that closes at once and takes OFF_PS to open.
`timescale 1ps / 1ps
`default_nettype none

module row_switches #(
    parameter CODING = "lines",
    parameter ROWS   = 2,
    parameter LINES  = 2,
    parameter OFF_PS = 0
) (
    input  wire [LINES-1:0] lines,
    input  wire             enable,
    input  wire             oen,
    input  wire             gsclk,
    output wire [ ROWS-1:0] powered
);
  wire [ROWS-1:0] selected;

  genvar n;
  generate
    if (CODING == "lines") begin : direct
      assign selected = lines;
    end else if (CODING == "inverted") begin : inverted
      assign selected = ~lines;
    end else if (CODING == "address") begin : decoder  // as a 74HC138
      assign selected = 1 << lines;
    end else if (CODING == "counter") begin : counter  // It steps at each cycle's first clock.
      integer cycles = 0;
      always begin
        @(posedge gsclk);
        if (!oen) begin
          cycles = cycles + 1;
          @(posedge oen);
        end
      end
      assign selected = cycles == 0 ? 0 : 1 << (cycles - 1) % ROWS;
    end else begin : shift_register  // as a 74HC595, with the data, the clock and the latch
      reg [ROWS-1:0] stages = 0, latched = 0;
      always @(posedge lines[1]) stages <= {stages, lines[0]};
      always @(posedge lines[LINES-1]) latched <= stages;
      assign selected = CODING == "latched" ? latched : stages;
    end

    for (n = 0; n < ROWS; n = n + 1) begin : switch
      // The picosecond keeps a glitch of no width from closing the switch.
      wire #1 gate = selected[n] && enable;
      assign #(0, OFF_PS) powered[n] = gate === 1'b1;
    end
  endgenerate
endmodule

`default_nettype wire
