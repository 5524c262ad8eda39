// The clock of a controller's rig, and the one that cocotbext-axi's stream source runs on.
//
// The source acts on falling edges and sees tready as the last rising edge saw it, so no simulator
// can race it against the design. It gets no edge while it is stalled, which lets Python sleep.
`timescale 1ps / 1ps
`default_nettype none

module controller_clocks #(
    parameter CLK_HZ = 100_000_000
) (
    input  wire running,
    output reg  clk = 0,
    input  wire tvalid,
    input  wire tready,
    output wire source_clk,
    output reg  source_tready = 0
);
  localparam [63:0] PERIOD = (64'd1_000_000_000_000 + CLK_HZ / 2) / CLK_HZ;

  reg stalled = 1;
  wire [1:0] seen = {tvalid && !tready, tready};

  always begin
    wait (running) #(PERIOD / 2) clk = 1;
    #(PERIOD - PERIOD / 2) clk = 0;
  end

  always wait ({stalled, source_tready} != seen) @(posedge clk) {stalled, source_tready} <= seen;
  assign source_clk = !clk && !stalled;
endmodule

`default_nettype wire
