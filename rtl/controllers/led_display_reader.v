`timescale 1ns/1ps
`default_nettype none

// Internal to led_display: the two buffers, and the pipeline that makes each lane's next word.
//
// After `fetch`, one lane's LED enters the pipeline on each clock. It passes the pixel map, the RAM
// and the gamma table, which take a clock each, and its word is then shifted into `words`. Dot
// correction is read from the back buffer, and passes neither the map nor the table.
module led_display_reader #(
    parameter FIRST_LANE = 0,
    parameter LANES = 1,
    parameter WORDS = 16,  // in one lane's frame
    parameter LEDS = 16,
    parameter MAP_FILE = "",
    parameter VALUE_BITS = 8,
    parameter GAMMA_FILE = "",
    parameter GREYSCALE_BITS = 12,
    parameter SCRAMBLED = 0,  // 1: the chips have the AS1122's PWM
    parameter DOT_CORRECTION = 63,
    parameter ADDRESS_WIDTH = 4,
    parameter LED_WIDTH = 4   // at least ADDRESS_WIDTH
) (
    input  wire                     clk,
    input  wire                     front,

    input  wire                     store,  // into the back buffer
    input  wire [ADDRESS_WIDTH-1:0] store_address,
    input  wire [VALUE_BITS-1:0]    store_data,

    input  wire                     fetch,
    input  wire [LED_WIDTH-1:0]     first_led,   // the LED of the display's lane 0
    input  wire                     is_dot,
    input  wire                     setting_up,  // the words are DOT_CORRECTION, or black
    output reg  [12*LANES-1:0]      words = {(12 * LANES){1'b0}}  // each aligned to the left
);

    localparam integer FIRST_OFFSET = FIRST_LANE * WORDS;

    reg [LED_WIDTH-1:0] led = {LED_WIDTH{1'b0}};
    reg [2:0]           in_flight = 3'b000;  // which of the three stages hold a lane's LED

    wire all_entered;

    led_quiet_timer #(.CYCLES(LANES + 1)) lane_timer (
        .clk(clk), .restart(fetch), .quiet(all_entered)
    );

    always @(posedge clk) begin
        if (fetch) led <= first_led + FIRST_OFFSET[LED_WIDTH-1:0];
        else if (!all_entered) led <= led + WORDS[LED_WIDTH-1:0];
        in_flight <= {in_flight[1:0], !all_entered};
    end

    // Stage 1: the pixel map. An entry is twice the value's address plus one, or 0 for an output
    // with no LED, so the file does not depend on the address's width.
    reg  [ADDRESS_WIDTH-1:0] unmapped;
    wire [ADDRESS_WIDTH-1:0] mapped;
    wire                     is_wired;

    always @(posedge clk) unmapped <= led[ADDRESS_WIDTH-1:0];

    generate
        if (MAP_FILE != "") begin : with_map
            reg [ADDRESS_WIDTH:0] pixel_map [0:LEDS-1];
            reg [ADDRESS_WIDTH:0] entry;

            initial $readmemh(MAP_FILE, pixel_map);
            always @(posedge clk) entry <= pixel_map[led[$clog2(LEDS)-1:0]];
            assign {mapped, is_wired} = entry;
        end else begin : without_map
            assign {mapped, is_wired} = {unmapped, 1'b1};
        end
    endgenerate

    // Stage 2: the buffers. One is never written while its data is in use, so no bypass is wanted.
    (* ram_style = "block", no_rw_check *)
    reg [VALUE_BITS-1:0] memory [0:(2 << ADDRESS_WIDTH) - 1];
    reg [VALUE_BITS-1:0] value;
    reg [1:0]            was_wired;

`ifndef SYNTHESIS
    // Block RAM is clear after configuration, and a simulation should not show X in its place.
    integer address;
    initial for (address = 0; address < 2 << ADDRESS_WIDTH; address = address + 1) memory[address] = 0;
`endif

    always @(posedge clk) begin
        if (store) memory[{!front, store_address}] <= store_data;
        value <= memory[is_dot ? {!front, unmapped} : {front, mapped}];
    end

    // Stage 3: gamma.
    reg  [5:0]  dot;
    wire [11:0] greyscale;

    always @(posedge clk) begin
        dot <= setting_up ? DOT_CORRECTION[5:0] : value[5:0];
        was_wired <= {was_wired[0], is_wired && !setting_up};
    end

    generate
        if (VALUE_BITS == 8) begin : with_gamma
            led_gamma_table #(.FILE(GAMMA_FILE)) gamma (
                .clk(clk), .value(value), .greyscale(greyscale)
            );
        end else begin : without_gamma
            reg [11:0] delayed;

            always @(posedge clk) delayed <= value;
            assign greyscale = delayed;
        end
    endgenerate

    // With fewer bits the cycle is cut short, and an LED is lit for `clocks` of it. Scrambled PWM
    // spreads bits 11:5 over the whole cycle but shows bits 4:0 at its start, so only those are
    // scaled down.
    localparam integer UNUSED_BITS = 12 - GREYSCALE_BITS;
    localparam [11:0]  SPREAD_BITS = 12'hfe0 << UNUSED_BITS;

    wire [11:0] clocks = greyscale >> UNUSED_BITS;
    wire [11:0] scaled = SCRAMBLED != 0 ? (greyscale & SPREAD_BITS) | (clocks & 12'h01f) : clocks;
    wire [11:0] word = is_dot ? {dot, 6'd0} : was_wired[1] ? scaled : 12'd0;

    wire [12*LANES-1:0] shifted;
    wire [11:0]         unused_oldest;

    assign {shifted, unused_oldest} = {word, words};

    always @(posedge clk) if (in_flight[2]) words <= shifted;

endmodule

`default_nettype wire
