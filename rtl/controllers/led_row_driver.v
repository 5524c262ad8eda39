`timescale 1ns/1ps
`default_nettype none

// Internal to led_display: switches the rows, and only while the chips' outputs are off.
//
//                 _____                                       ______
//   lit                \_____________________________________/
//                          __________________________________
//   wanted        ________/                                  \______
//                 _______________                         __________
//   enable                       \_______________________/
//   address       ===================X==============================
//                      |<- LAG ->|   |<------ DEAD ----->|
//
// The dead time counts from the change of address, so it also holds on a decoder with no enable.
module led_row_driver #(
    parameter ROWS = 1,
    parameter ACTIVE_LOW = 0,
    parameter LAG = 1,   // clocks for which an output can stay on after `lit` falls
    parameter DEAD = 1,  // clocks
    parameter ROW_WIDTH = 1
) (
    input  wire                 clk,
    input  wire                 reset,

    input  wire                 lit,     // the chips' outputs are enabled
    input  wire                 wanted,  // stays high until `lit` rises
    input  wire [ROW_WIDTH-1:0] number,
    output wire                 ready,   // the wanted row is on, so `lit` may rise

    output reg  [ROWS-1:0]      lines = {ROWS{ACTIVE_LOW[0]}},
    output reg  [ROW_WIDTH-1:0] address = {ROW_WIDTH{1'b0}},
    output reg                  enable = 1'b0
);

    localparam [ROWS-1:0] ALL_OFF = {ROWS{ACTIVE_LOW[0]}};
    localparam [ROWS-1:0] ROW_0 = 1;

    reg selected = 1'b0;  // `address` holds a row that has not been lit yet

    wire lag_over, dead_over;

    led_quiet_timer #(.CYCLES(LAG)) lag_timer (.clk(clk), .restart(lit), .quiet(lag_over));
    led_quiet_timer #(.CYCLES(DEAD)) dead_timer (.clk(clk), .restart(!selected), .quiet(dead_over));

    wire dark = lag_over && !lit;
    wire stays_on = !reset && (selected ? dead_over : enable && !dark);

    assign ready = selected && enable;

    always @(posedge clk) begin
        enable <= stays_on;
        lines <= stays_on ? ALL_OFF ^ (ROW_0 << address) : ALL_OFF;

        if (reset || lit) selected <= 1'b0;
        else if (wanted && dark && !enable) {selected, address} <= {1'b1, number};
    end

endmodule

`default_nettype wire
