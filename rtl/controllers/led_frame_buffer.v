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
    output wire                     tready,
    input  wire                     is_short,  // these two say what `tdest` means to the controller
    input  wire                     is_known,
    output wire                     dropped,

    output reg                      full = 1'b0,
    output wire [DEST_WIDTH-1:0]    dest,
    input  wire                     swap,
    input  wire                     discard,
    input  wire                     read_back,
    input  wire [ADDRESS_WIDTH-1:0] read_address,
    output reg  [WIDTH-1:0]         read_data  // one clock after the address
);

    // A bank is never written while its data is in use, so no bypass logic is wanted.
    (* ram_style = "block", no_rw_check *)
    reg [WIDTH-1:0] memory [0:(2 << ADDRESS_WIDTH) - 1];

    reg front = 1'b0;

    wire                     accept, complete, unused_in_frame;
    wire [ADDRESS_WIDTH-1:0] count;

    led_stream_sink #(
        .DEST_WIDTH(DEST_WIDTH), .WORDS(WORDS), .OTHER_WORDS(SHORT_WORDS),
        .ADDRESS_WIDTH(ADDRESS_WIDTH)
    ) sink (
        .clk(clk), .rst(rst), .pause(pause || full),
        .tdest(tdest), .tlast(tlast), .tvalid(tvalid), .tready(tready),
        .is_other(is_short), .is_known(is_known), .dropped(dropped),
        .accept(accept), .count(count), .in_frame(unused_in_frame), .complete(complete), .dest(dest)
    );

    always @(posedge clk) begin
        if (accept) memory[{!front, count}] <= tdata;
        read_data <= memory[{front ^ read_back, read_address}];
    end

    always @(posedge clk) begin
        full <= (full || complete) && !(rst || swap || discard);
        if (swap) front <= !front;
    end

endmodule

`default_nettype wire
