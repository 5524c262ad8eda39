`timescale 1ns/1ps
`default_nettype none

// Internal to the controllers: sends words MSB first on a clock that idles low, one word for
// each lane at a time.
//
// Data changes as the clock falls. While `valid` stays high, words follow each other with no pause:
// after `taken`, the source has the whole of that word to offer the next one or to lower `valid`.
// There is no reset, because a word that has begun must always be finished. From any state the
// shifter ends up idle, and idling restores every register that the next word depends on.
module led_serial_shifter #(
    parameter WIDTH = 12,
    parameter HIGH = 1,        // clocks in each phase of the serial clock
    parameter LOW = 1,         // at least HIGH
    parameter SLOW_LOW = LOW,  // at least LOW; used while `slow`
    parameter LANES = 1
) (
    input  wire                   clk,
    input  wire [LANES*WIDTH-1:0] word,          // each aligned to the left
    input  wire [4:0]             bits,
    input  wire                   slow,
    input  wire                   valid,
    output reg                    taken = 1'b0,  // the word was taken on the previous clock
    output reg                    busy = 1'b0,
    output wire                   rising,        // the serial clock rises on this clock
    output wire                   ending,        // it falls for the last time in this word
    output reg                    serial_clock = 1'b0,
    output wire [LANES-1:0]       serial_data
);

    // Both counters run down to -1, so that their sign bit stands in for a comparator.
    localparam integer SIGN = $clog2(SLOW_LOW + 1);
    localparam integer HIGH_START = HIGH - 2;
    localparam integer LOW_START = LOW - 2;
    localparam integer SLOW_START = SLOW_LOW - 2;

    reg [SIGN:0]          phase_left = {(SIGN + 1){1'b1}};
    reg [4:0]             bits_left = 5'd0;
    reg [LANES*WIDTH-1:0] shift = {(LANES * WIDTH){1'b0}};

    wire [LANES*WIDTH-1:0] shifted;

    genvar lane;
    generate
        for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
            assign {serial_data[lane], shifted[lane*WIDTH +: WIDTH]} =
                {shift[lane*WIDTH +: WIDTH], 1'b0};
        end
    endgenerate

    wire phase_over = phase_left[SIGN];
    wire falling = phase_over && serial_clock;
    wire take = valid && (!busy || ending);

    assign rising = phase_over && busy && !serial_clock;
    assign ending = falling && bits_left[4];

    always @(posedge clk) begin
        taken <= take;
        if (!busy && !valid) begin
            serial_clock <= 1'b0;
            phase_left[SIGN] <= 1'b1;
        end else if (!phase_over) begin
            phase_left <= phase_left - 1'b1;
        end else if (rising) begin
            serial_clock <= 1'b1;
            phase_left <= HIGH_START[SIGN:0];
        end else begin
            serial_clock <= 1'b0;
            busy <= take || !ending;
            shift <= take ? word : shifted;
            bits_left <= take ? bits - 5'd2 : bits_left - 5'd1;
            if (take || !ending) phase_left <= slow ? SLOW_START[SIGN:0] : LOW_START[SIGN:0];
        end
    end

endmodule

`default_nettype wire
