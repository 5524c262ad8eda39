`timescale 1ns/1ps
`default_nettype none

// Internal to led_display: remembers which LEDs were lit for long enough to be tested.
//
// An ams chip keeps an output's flag until that output is tested again. Where an LED is dark, the
// flag is therefore that of an earlier row, and must not be reported. A row's status words come
// back two frames after its greyscale went out, device by device in the same order.
module as1121_tested_leds #(
    parameter LANES = 1,
    parameter WORDS = 16,  // in one lane's frame
    parameter INDEX_WIDTH = 4,
    parameter LEAST_VALUE = 1
) (
    input  wire                   clk,
    input  wire [12*LANES-1:0]    words,
    input  wire [INDEX_WIDTH-1:0] index,
    input  wire                   taken,
    output reg  [16*LANES-1:0]    tested = {(16 * LANES){1'b0}}  // the last 16 words, two frames ago
);

    // An entry is read long before it is written, so no bypass logic is wanted.
    (* ram_style = "block", no_rw_check *)
    reg [2*LANES-1:0] history [0:WORDS-1];
    reg [LANES-1:0]   one_frame_ago, two_frames_ago;

    wire [LANES-1:0]    long_enough;
    wire [16*LANES-1:0] shifted;

    genvar lane;
    generate
        for (lane = 0; lane < LANES; lane = lane + 1) begin : lanes
            assign long_enough[lane] = words[12*lane +: 12] >= LEAST_VALUE[11:0];
            assign shifted[16*lane +: 16] = {tested[16*lane +: 15], two_frames_ago[lane]};
        end
    endgenerate

    always @(posedge clk) begin
        {two_frames_ago, one_frame_ago} <= history[index];
        if (taken) history[index] <= {one_frame_ago, long_enough};
        if (taken) tested <= shifted;
    end

endmodule

`default_nettype wire
