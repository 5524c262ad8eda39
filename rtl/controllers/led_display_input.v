`timescale 1ns/1ps
`default_nettype none

// Internal to led_display: lets the write port and the stream fill the back buffer.
//
// Once the buffer holds a picture or dot correction, nothing more is written until the scanner has
// served it. The write port is also shut out while a frame of the stream is coming in, so that it
// can neither spoil that frame nor swap half of it in.
module led_display_input #(
    parameter VALUES = 16,   // in a picture
    parameter OUTPUTS = 16,  // values of dot correction
    parameter VALUE_BITS = 8,
    parameter ADDRESS_WIDTH = 4
) (
    input  wire                     clk,
    input  wire                     reset,

    input  wire                     write_enable,
    input  wire [ADDRESS_WIDTH-1:0] write_address,
    input  wire [VALUE_BITS-1:0]    write_data,
    input  wire                     swap,
    input  wire                     send_dot_correction,
    output wire                     busy,

    input  wire [VALUE_BITS-1:0]    tdata,
    input  wire                     tdest,
    input  wire                     tlast,
    input  wire                     tvalid,
    output wire                     tready,
    output wire                     dropped,

    output wire                     store,
    output wire [ADDRESS_WIDTH-1:0] store_address,
    output wire [VALUE_BITS-1:0]    store_data,
    output wire                     picture_waits,
    output wire                     dot_waits,
    input  wire                     served
);

    reg full = 1'b0;
    reg holds_dot = 1'b0;

    wire                     accept, in_frame, complete, unused_dest;
    wire [ADDRESS_WIDTH-1:0] count;

    wire request = (swap || send_dot_correction) && !busy;

    led_stream_sink #(.WORDS(VALUES), .OTHER_WORDS(OUTPUTS), .ADDRESS_WIDTH(ADDRESS_WIDTH)) sink (
        .clk(clk), .rst(reset), .pause(full || request),
        .tdest(tdest), .tlast(tlast), .tvalid(tvalid), .tready(tready),
        .is_other(tdest), .is_known(1'b1), .dropped(dropped),
        .accept(accept), .count(count), .in_frame(in_frame), .complete(complete), .dest(unused_dest)
    );

    assign busy = full || in_frame || accept;
    assign store = accept || (write_enable && !busy);
    assign store_address = accept ? count : write_address;
    assign store_data = accept ? tdata : write_data;
    assign picture_waits = full && !holds_dot;
    assign dot_waits = full && holds_dot;

    always @(posedge clk) begin
        full <= (full || complete || request) && !(reset || served);
        if (!full) holds_dot <= accept ? tdest : !swap;
    end

endmodule

`default_nettype wire
