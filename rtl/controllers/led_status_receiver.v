`timescale 1ns/1ps
`default_nettype none

// Internal to the controllers: cuts what a chain sends back into one report for each device.
//
// The pins are sampled on the clock that raises the serial clock, when they have had longest to
// settle, so they need no synchroniser. `realign` comes before every burst of status words, so a
// bit count that an upset has spoiled is wrong for one burst only.
module led_status_receiver #(
    parameter DEVICES = 1,
    parameter BITS = 16,                       // in one device's status word
    parameter [BITS-1:0] KEEP = {BITS{1'b1}},  // the bits to report
    parameter KEPT = BITS,                     // how many those are
    parameter LANES = 1
) (
    input  wire                  clk,
    input  wire [LANES-1:0]      pin,
    input  wire                  realign,  // the next sample is the farthest device's first bit
    input  wire                  sample,   // never on two clocks running
    output reg                   valid = 1'b0,
    output reg  [7:0]            device = DEVICES[7:0] - 8'd1,
    output reg  [LANES*KEPT-1:0] report = {(LANES * KEPT){1'b0}}
);

    localparam integer WIDTH = $clog2(BITS);
    localparam integer TOP = BITS - 1;
    localparam [7:0] FARTHEST = DEVICES[7:0] - 8'd1;

    reg [WIDTH-1:0] position = TOP[WIDTH-1:0];
    reg [LANES-1:0] level = {LANES{1'b0}};
    reg sampled = 1'b0;
    reg keep = 1'b0;
    reg last = 1'b0;

    wire [LANES*KEPT-1:0] shifted;

    genvar lane;
    generate
        for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
            assign shifted[lane*KEPT +: KEPT] = {report[lane*KEPT +: KEPT-1], level[lane]};
        end
    endgenerate

    always @(posedge clk) begin
        sampled <= sample;
        valid <= sampled && last;
        if (sample) begin
            level <= pin;
            keep <= KEEP[position];
            last <= position == 0;
        end
        if (sampled) begin
            position <= last ? TOP[WIDTH-1:0] : position - 1'b1;
            if (keep) report <= shifted;
        end
        if (valid) device <= device == 0 ? FARTHEST : device - 8'd1;
        if (realign) {device, position} <= {FARTHEST, TOP[WIDTH-1:0]};
    end

endmodule

`default_nettype wire
