// The clock of a controller's rig, and the one that cocotbext-axi's stream source runs on.
//
// The source acts on falling edges and sees tready as the last rising edge saw it, so no simulator
// can race it against the design. It gets no edge while it is stalled, which lets Python sleep.
`timescale 1ns / 1ps
`default_nettype none

module controller_clocks #(
    parameter CLK_HZ = 100_000_000
) (
    output wire clk,
    input  wire tvalid,
    input  wire tready,
    output wire source_clk,
    output reg  source_tready = 0
);
  reg stalled = 1;

  led_ref_clock #(.CLK_REF_HZ(CLK_HZ)) clock (.clk_ref(clk));

  always @(posedge clk) {stalled, source_tready} <= {tvalid && !tready, tready};
  assign source_clk = !clk && !stalled;
endmodule

`default_nettype wire
