// Lights the first `length` of 36 LEDs on a chain of three AS1122s.
`timescale 1ns / 1ps
`default_nettype none

module bar_graph (
    input  wire       clk,  // 50 MHz
    input  wire       reset,
    input  wire [5:0] length,
    output reg        led_clki,
    output reg        led_sdi
);
    localparam LEDS = 36;

    reg       busy, greyscale;  // the first frame is the dot correction
    reg [5:0] shown;
    reg [8:0] position;
    reg [3:0] phase;
    reg [7:0] pause;

    wire [7:0] identifier = greyscale ? 8'hC2 : 8'hC1;
    wire [8:0] last = 7 + LEDS * (greyscale ? 12 : 6);
    wire [5:0] led = (last - position) / 12;

    always @(posedge clk)
        if (reset) begin
            {led_clki, led_sdi, greyscale, shown, position, phase, pause} <= 0;
            busy <= 1;
        end else if (pause != 0) begin
            pause <= pause - 1;
        end else if (!busy) begin
            busy  <= length != shown;
            shown <= length;
        end else begin
            phase <= phase == 9 ? 0 : phase + 1;
            if (phase == 0)
                led_sdi <= position < 8 ? identifier[7-position] : !greyscale || led < shown;
            if (phase == 4) led_clki <= 1;
            if (phase == 9) begin
                led_clki <= 0;
                position <= position + 1;
                if (position == last) begin
                    {busy, position} <= 0;
                    greyscale <= 1;
                    pause <= 200;  // 4 us of silence latch the frame
                end
            end
        end
endmodule

`default_nettype wire
