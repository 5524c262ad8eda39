`timescale 1ns/1ps
`default_nettype none

// Internal to the controllers: an AXI4-Stream sink with two banks of block RAM.
//
// The stream fills the back bank, and `full` rises only once a whole frame of the right length is
// there. The reader then either swaps the banks, which keeps the frame as the front one and frees
// the stream at once, or reads it where it is and discards it. So the wire never waits for the
// source, and never sees parts of two frames.
module led_frame_buffer #(
    parameter WIDTH = 12,
    parameter DEST_WIDTH = 1,
    parameter WORDS = 12,           // in a frame
    parameter SHORT_WORDS = WORDS,  // in a frame that comes with `is_short`
    parameter ADDRESS_WIDTH = 4
) (
    input  wire                     clk,
    input  wire                     rst,       // forgets the back bank, and leaves the RAM as it is
    input  wire                     pause,     // takes nothing from the stream

    input  wire [WIDTH-1:0]         tdata,
    input  wire [DEST_WIDTH-1:0]    tdest,
    input  wire                     tlast,
    input  wire                     tvalid,
    output reg                      tready = 1'b0,
    input  wire                     is_short,  // what `tdest` means to the controller
    input  wire                     is_known,
    output reg                      dropped = 1'b0,

    output reg                      full = 1'b0,
    output reg  [DEST_WIDTH-1:0]    dest = {DEST_WIDTH{1'b0}},
    input  wire                     swap,
    input  wire                     discard,
    input  wire                     read_back,
    input  wire [ADDRESS_WIDTH-1:0] read_address,
    output reg  [WIDTH-1:0]         read_data  // one clock after the address
);

    localparam integer LAST = WORDS - 1;
    localparam integer SHORT_LAST = SHORT_WORDS - 1;

    // A bank is never written while its data is in use, so no bypass logic is wanted.
    (* ram_style = "block", no_rw_check *)
    reg [WIDTH-1:0] memory [0:(2 << ADDRESS_WIDTH) - 1];

    reg [ADDRESS_WIDTH-1:0] count = {ADDRESS_WIDTH{1'b0}};
    reg front = 1'b0;
    reg in_frame = 1'b0;
    reg spoiled = 1'b0;

    wire accept = tvalid && tready;
    wire at_end = is_short ? count == SHORT_LAST[ADDRESS_WIDTH-1:0]
                           : count == LAST[ADDRESS_WIDTH-1:0];
    wire wrong = spoiled || !is_known || (in_frame && tdest != dest);
    wire complete = accept && tlast && at_end && !wrong;

    always @(posedge clk) begin
        if (accept) memory[{!front, count}] <= tdata;
        read_data <= memory[{front ^ read_back, read_address}];
    end

    always @(posedge clk) begin
        tready <= !(rst || pause || full || complete);
        dropped <= accept && tlast && !complete && !rst;
        full <= (full || complete) && !(rst || swap || discard);
        if (swap) front <= !front;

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
