`timescale 1ns/1ps
`default_nettype none

// Internal to led_display: decides which frame comes next, and steps through its words.
//
// The set-up comes first, and then the rows of the front buffer, over and over. Only between two
// scans does it swap the buffers or send dot correction. The next frame is chosen as soon as the
// last word of one has been taken, so that its first word is there when the wire is free.
//
// The set-up has two frames. An AS1122 that was left waiting for a status read takes the first one
// for that read, and after an upset the first one may be spoiled.
module led_display_scanner #(
    parameter ROWS = 1,
    parameter WORDS = 16,       // in one lane's frame
    parameter OUTPUTS = 16,     // in all lanes
    parameter FETCH = 7,        // clocks from the shifter's taking a word until it may take the next
    parameter BLACK_FIRST = 0,  // 1: the set-up's first frame is a black picture
    parameter ROW_WIDTH = 1,
    parameter INDEX_WIDTH = 4,
    parameter LED_WIDTH = 4
) (
    input  wire                   clk,
    input  wire                   reset,

    input  wire                   picture_waits,
    input  wire                   dot_waits,
    output wire                   swapped,
    output wire                   dot_sent,

    output reg                    front = 1'b0,
    output reg                    fetch = 1'b0,
    output wire [LED_WIDTH-1:0]   first_led,  // the LED that lane 0's word is for
    output reg                    setting_up = 1'b0,

    // These describe the frame until its last word is taken.
    output wire                   ready,      // its first word has been fetched
    output reg                    is_dot = 1'b0,
    output wire                   lights,     // it is a row of the picture, and is to be shown
    output reg  [ROW_WIDTH-1:0]   row = {ROW_WIDTH{1'b0}},
    output reg  [INDEX_WIDTH-1:0] index = {INDEX_WIDTH{1'b0}},
    output wire                   last_word,
    input  wire                   taken
);

    localparam integer LAST_ROW = ROWS - 1;
    localparam integer LAST_INDEX = WORDS - 1;

    reg in_frame = 1'b0;
    reg want_setup = 1'b1;
    reg want_second_setup = 1'b0;
    reg has_picture = 1'b0;  // one has been swapped in since the last reset
    reg [LED_WIDTH-1:0] row_start = {LED_WIDTH{1'b0}};

    // While `in_frame` is low, the next frame is chosen from what the last one was.
    wire sets_up = want_setup || want_second_setup;
    wire scan_goes_on = lights && row != LAST_ROW[ROW_WIDTH-1:0];
    wire between_scans = !in_frame && !sets_up && !scan_goes_on;
    wire was_users_dot = is_dot && !setting_up;
    // A scan follows every dot correction, so that sending it all the time cannot stop the picture.
    wire sends_dot = between_scans && dot_waits && !was_users_dot;
    wire starts = want_setup ? !reset : want_second_setup || has_picture || swapped || sends_dot;
    wire fetched;

    assign swapped = between_scans && picture_waits;
    assign dot_sent = between_scans && was_users_dot;
    assign lights = has_picture && !is_dot;
    assign last_word = index == 0;
    assign ready = in_frame && fetched && !fetch;

    /* verilator lint_off WIDTH */
    assign first_led = row_start + index;
    /* verilator lint_on WIDTH */

    always @(posedge clk) begin
        fetch <= in_frame ? taken && !last_word : starts;

        if (!in_frame) begin
            in_frame <= starts;
            index <= LAST_INDEX[INDEX_WIDTH-1:0];
            row <= scan_goes_on ? row + 1'b1 : {ROW_WIDTH{1'b0}};
            row_start <= scan_goes_on ? row_start + OUTPUTS[LED_WIDTH-1:0] : {LED_WIDTH{1'b0}};
            is_dot <= want_setup ? BLACK_FIRST == 0 : want_second_setup || sends_dot;
            setting_up <= sets_up;
            {want_setup, want_second_setup} <= {1'b0, want_setup};
        end else if (taken) begin
            in_frame <= !last_word;
            index <= index - 1'b1;
        end

        if (swapped) {front, has_picture} <= {!front, 1'b1};
        if (reset) {want_setup, has_picture} <= 2'b10;
    end

    // `fetch` comes two clocks after the shifter has taken a word.
    led_quiet_timer #(.CYCLES(FETCH - 2)) fetch_timer (.clk(clk), .restart(fetch), .quiet(fetched));

endmodule

`default_nettype wire
