`timescale 1ns/1ps
`default_nettype none

// Internal to the controllers: takes frames from an AXI4-Stream, and tells good ones from wrong.
//
// A frame is good if it has the right length and one known `tdest` throughout. Its owner stores
// each accepted beat at `count`, and may use what it has stored only after `complete`.
module led_stream_sink #(
    parameter DEST_WIDTH = 1,
    parameter WORDS = 12,           // in a frame
    parameter OTHER_WORDS = WORDS,  // in a frame that comes with `is_other`
    parameter ADDRESS_WIDTH = 4
) (
    input  wire                     clk,
    input  wire                     rst,       // forgets the frame that is coming in
    input  wire                     pause,     // takes nothing from the next clock on

    input  wire [DEST_WIDTH-1:0]    tdest,
    input  wire                     tlast,
    input  wire                     tvalid,
    output reg                      tready = 1'b0,
    input  wire                     is_other,  // these two say what `tdest` means to the controller
    input  wire                     is_known,
    output reg                      dropped = 1'b0,

    output wire                     accept,
    output reg  [ADDRESS_WIDTH-1:0] count = {ADDRESS_WIDTH{1'b0}},
    output reg                      in_frame = 1'b0,
    output wire                     complete,  // this beat ends a good frame
    output reg  [DEST_WIDTH-1:0]    dest = {DEST_WIDTH{1'b0}}  // of the last beat
);

    localparam integer LAST = WORDS - 1;
    localparam integer OTHER_LAST = OTHER_WORDS - 1;

    reg spoiled = 1'b0;  // an earlier beat has already made this frame a wrong one

    wire at_end = is_other ? count == OTHER_LAST[ADDRESS_WIDTH-1:0]
                           : count == LAST[ADDRESS_WIDTH-1:0];
    wire wrong = spoiled || !is_known || (in_frame && tdest != dest);

    assign accept = tvalid && tready;
    assign complete = accept && tlast && at_end && !wrong;

    always @(posedge clk) begin
        tready <= !(rst || pause || complete);
        dropped <= accept && tlast && !complete && !rst;

        if (rst) begin
            count <= {ADDRESS_WIDTH{1'b0}};
            in_frame <= 1'b0;
            spoiled <= 1'b0;
        end else if (accept) begin
            count <= tlast ? {ADDRESS_WIDTH{1'b0}} : count + 1'b1;
            dest <= tdest;
            in_frame <= !tlast;
            spoiled <= !tlast && (wrong || at_end);
        end
    end

endmodule

`default_nettype wire
