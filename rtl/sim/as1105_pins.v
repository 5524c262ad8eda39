// Internal, simulation only: how the AS1105's family reads its inputs, which may not be driven yet.

`timescale 1ns/1ps
`default_nettype none

module as1105_pins #(
    parameter integer PART = 1105
) (
    input  wire clk_pin,
    input  wire din_pin,
    input  wire load_pin,
    output wire clk,
    output wire din,
    output wire load
);

    wire load_edges;

    led_edge_pin clk_input  (.pin(clk_pin),  .level(clk));
    led_edge_pin load_input (.pin(load_pin), .level(load_edges));

    // tCSH is 0, so within one time step CLK acts first. LOAD waits two delta rounds: a bench that
    // mixes blocking and non-blocking assignments may drive CLK one round late, and the second puts
    // LOAD behind that. CS is taken as a level, because one that starts high must already gate CLK.
    led_delta_delay #(.ROUNDS(2)) load_order (
        .d(PART == 7221 ? load_pin === 1'b1 : load_edges), .q(load)
    );

    // tDH is 0: a clock at the very instant of a change takes the old DIN.
    led_just_before din_input (.d(din_pin === 1'b1), .q(din));

endmodule

`default_nettype wire
