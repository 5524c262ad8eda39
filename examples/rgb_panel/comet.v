// A comet with a fading tail runs round a 4x4 RGB panel on four AS1122s, changing colour.
`timescale 1ns / 1ps
`default_nettype none

module comet #(
    parameter LSB_FIRST = 0  // a planted bug that breaks no rule of the datasheet
) (
    input  wire clk,  // 10 MHz
    input  wire reset,
    output reg  led_clki,
    output reg  led_sdi
);
    localparam CHANNELS = 48, CLOCKS_PER_PICTURE = 10_000;

    reg [13:0] timer;
    reg [ 3:0] head;  // the pixel, counted along the chain
    reg        greyscale;  // the first frame is the dot correction
    reg        sending;
    reg [ 3:0] identifier_left, bit_index;
    reg [ 5:0] channel;

    wire [3:0] pixel = channel / 3, behind = head - pixel;
    wire [3:0] rising = pixel << 1, falling = ~rising;  // red to green, then green to blue
    wire [1:0] place = channel % 3 - pixel[3];
    wire [3:0] colour = place == 0 ? falling : place == 1 ? rising : 0;
    wire [11:0] value = greyscale ? {3{colour}} >> behind / 4 : 12'd63;
    wire [7:0] identifier = greyscale ? 8'hC2 : 8'hC1;
    wire [3:0] top_bit = greyscale ? 11 : 5;

    always @(posedge clk)
        if (reset) begin
            {led_clki, led_sdi, timer, head, greyscale, sending} <= 0;
        end else begin
            timer <= timer == CLOCKS_PER_PICTURE - 1 ? 0 : timer + 1;
            if (timer == 0) begin
                {sending, identifier_left, bit_index} <= {1'b1, 4'd8, top_bit};
                channel <= CHANNELS - 1;  // the farthest device's last channel goes first
            end else if (sending && timer[0]) begin
                led_clki <= 0;
                led_sdi  <= identifier_left ? identifier[identifier_left-1]
                                            : value[LSB_FIRST ? top_bit - bit_index : bit_index];
            end else if (sending) begin
                led_clki <= 1;
                if (identifier_left) identifier_left <= identifier_left - 1;
                else if (bit_index) bit_index <= bit_index - 1;
                else if (channel) {channel, bit_index} <= {channel - 6'd1, top_bit};
                else {sending, greyscale, head} <= {2'b01, head + greyscale};
            end else begin
                led_clki <= 0;  // silence latches the frame
            end
        end
endmodule

`default_nettype wire
