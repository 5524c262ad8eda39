`timescale 1ns/1ps
`default_nettype none

// Internal to the controllers: `hold` is high for the first 20 clocks after configuration.
//
// An FPGA's flip-flops do not all start on the same clock. One that starts late stays 0 for
// longer, which can make this count smaller but never larger. So the hold cannot end early.
module led_startup_hold (
    input  wire clk,
    output wire hold
);

    reg [4:0] clocks = 5'd0;

    assign hold = !(clocks[4] && clocks[2]);

    always @(posedge clk) if (hold) clocks <= clocks + 1'b1;

endmodule

`default_nettype wire
