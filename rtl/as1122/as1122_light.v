// Internal: starts, stops and blanks the AS1122's PWM.
//
// light follows the registers by one rising clk, and a tick must come equally late.

`timescale 1ns/1ps
`default_nettype none

module as1122_light #(
    parameter integer BY_SLOT = 0  // see led_scrambled_pwm
) (
    input  wire         clk,
    input  wire         tick,            // from the oscillator
    input  wire [143:0] gs,
    input  wire         gs_written,
    input  wire         enabled,
    input  wire         one_cycle,
    input  wire         too_hot,
    output wire         restart,         // the oscillator starts over at the next rising clk
    output reg          running = 1'b0,  // the oscillator is needed
    output wire [11:0]  light
);

    reg was_enabled   = 1'b0;
    reg was_one_cycle = 1'b0;
    reg blanked       = 1'b0;

    wire [11:0] lit;
    wire        last;

    // Assumed: new greyscale data, turning the outputs on and leaving one-cycle mode each restart
    // the cycle. New dot correction and the end of thermal blanking do not.
    assign restart = gs_written || !was_enabled || (was_one_cycle && !one_cycle);

    always @(posedge clk) begin
        was_enabled   <= enabled;
        was_one_cycle <= one_cycle;
        blanked       <= too_hot;
        // Assumed: in one-cycle mode, the cycle under way is the one that finishes.
        running <= enabled && (restart || (running && !(tick && last && was_one_cycle)));
    end

    led_scrambled_pwm #(.CHANNELS(12), .BITS(12), .BLOCK(32), .BY_SLOT(BY_SLOT)) pwm (
        .clk(clk), .restart(restart), .advance(tick), .gs(gs), .lit(lit), .last(last)
    );

    assign light = running && !blanked ? lit : 12'd0;

endmodule

`default_nettype wire
