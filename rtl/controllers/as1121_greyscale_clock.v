`timescale 1ns/1ps
`default_nettype none

// Internal to the controllers: the 2 ** BITS GSCLK pulses of one PWM cycle, low phase first.
//
// The mean period is HIGH + LOW + FRACTION / 64 clocks. The fraction lengthens evenly spread low
// phases by one clock, so every on-time is within one clock of its ideal length.
module as1121_greyscale_clock #(
    parameter HIGH = 1,
    parameter LOW = 1,  // at least HIGH
    parameter FRACTION = 0,
    parameter BITS = 12
) (
    input  wire clk,
    input  wire start,
    output reg  busy = 1'b0,
    output reg  gsclk = 1'b0
);

    // The phase runs down to -1, so that its sign bit stands in for a comparator.
    localparam integer SIGN = $clog2(LOW + 2);
    localparam integer HIGH_START = HIGH - 2;
    localparam integer LOW_START = LOW - 2;
    localparam integer LONG_START = LOW - 1;

    reg [SIGN:0] phase_left = {(SIGN + 1){1'b0}};
    reg [BITS:0] pulses = {(BITS + 1){1'b0}};
    reg [5:0]    owed = 6'd0;  // 64ths of a clock that the periods so far have left out
    reg          lengthen = 1'b0;

    always @(posedge clk) begin
        if (!busy) begin
            busy <= start;
            {gsclk, pulses, owed} <= {(BITS + 8){1'b0}};
            phase_left <= LOW_START[SIGN:0];
        end else if (!phase_left[SIGN]) begin
            phase_left <= phase_left - 1'b1;
        end else if (!gsclk) begin
            gsclk <= 1'b1;
            pulses <= pulses + 1'b1;
            {lengthen, owed} <= {1'b0, owed} + FRACTION[6:0];
            phase_left <= HIGH_START[SIGN:0];
        end else begin
            gsclk <= 1'b0;
            busy <= !pulses[BITS];
            phase_left <= lengthen ? LONG_START[SIGN:0] : LOW_START[SIGN:0];
        end
    end

endmodule

`default_nettype wire
