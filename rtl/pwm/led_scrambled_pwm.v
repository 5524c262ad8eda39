// Scrambled greyscale PWM: the on-time is cut into blocks and spread over the cycle.
//
// A cycle of 2**BITS PWM clocks is divided into slots of BLOCK clocks. The first slot carries the
// remainder, value mod BLOCK. Each later slot is lit whole when an accumulator, which gains
// value div BLOCK in every slot, overflows. Cycles follow each other without end.
//
// A PWM clock begins at a rising clk with advance high. Hold gs for a whole cycle, or restart.

`timescale 1ns/1ps
`default_nettype none

module led_scrambled_pwm #(
    parameter integer CHANNELS = 12,
    parameter integer BITS     = 12,
    parameter integer BLOCK    = 32,
    // Internal, for as1122_sim. 1: after the first slot, one advance stands for a whole slot.
    parameter integer BY_SLOT  = 0
) (
    input  wire                     clk,
    input  wire                     restart,  // begin clock 0 at this edge, whatever advance is
    input  wire                     advance,
    input  wire [CHANNELS*BITS-1:0] gs,       // channel n is gs[n*BITS +: BITS]
    output reg  [CHANNELS-1:0]      lit  = {CHANNELS{1'b0}},
    output reg                      last = 1'b1  // the next advance begins a cycle
);

    localparam integer REST_BITS = $clog2(BLOCK);
    localparam integer SLOT_BITS = BITS > REST_BITS ? BITS - REST_BITS : 1;

    generate
        if (CHANNELS < 1 || BITS < 1) begin : bad_size
            led_scrambled_pwm_needs_CHANNELS_and_BITS_of_at_least_1 stop ();
        end else if (BLOCK != 1 << REST_BITS || REST_BITS >= BITS) begin : bad_block
            led_scrambled_pwm_needs_a_BLOCK_that_is_a_power_of_2_and_at_most_half_a_cycle stop ();
        end
    endgenerate

    localparam [BITS-1:0] ONE_CLOCK = 1;
    localparam [BITS-1:0] ONE_SLOT  = ONE_CLOCK << REST_BITS;
    localparam [BITS-1:0] IN_SLOT   = ONE_SLOT - ONE_CLOCK;

    // The PWM clock that the next advance begins, and what kind it is. With last, the two flags
    // are decoded a step ahead because they steer every channel.
    reg [BITS-1:0] upcoming      = {BITS{1'b0}};
    reg            in_first_slot = 1'b1;
    reg            opens_slot    = 1'b1;

    wire [BITS-1:0] stride    = BY_SLOT != 0 && !in_first_slot ? ONE_SLOT : ONE_CLOCK;
    wire            ends_slot = ((upcoming | (stride - ONE_CLOCK)) & IN_SLOT) == IN_SLOT;

    wire begins_cycle = restart || (advance && last);
    wire accumulates  = begins_cycle || (advance && opens_slot);

    wire [CHANNELS-1:0] overflows, has_rest, rest_goes_on;

    genvar n;
    generate
        for (n = 0; n < CHANNELS; n = n + 1) begin : channel
            wire [SLOT_BITS-1:0] blocks = gs[n*BITS+REST_BITS +: SLOT_BITS];
            reg  [SLOT_BITS-1:0] accumulator = {SLOT_BITS{1'b0}};
            wire [SLOT_BITS:0]   sum = {1'b0, accumulator} + {1'b0, blocks};

            always @(posedge clk)
                if (accumulates) accumulator <= begins_cycle ? blocks : sum[SLOT_BITS-1:0];

            assign overflows[n] = sum[SLOT_BITS];
            assign has_rest[n]  = |(gs[n*BITS +: BITS] & IN_SLOT);
        end

        if (BLOCK == 1) begin : no_rest
            assign rest_goes_on = {CHANNELS{1'b0}};
        end else begin : rest
            led_pwm_compare #(.CHANNELS(CHANNELS), .BITS(REST_BITS), .PITCH(BITS)) compare (
                .count (upcoming[REST_BITS-1:0]),
                .values(gs[(CHANNELS-1)*BITS+REST_BITS-1:0]),
                .above (rest_goes_on)
            );
        end
    endgenerate

    always @(posedge clk) begin
        if (begins_cycle) begin
            upcoming      <= ONE_CLOCK;
            in_first_slot <= BLOCK > 1;
            opens_slot    <= BLOCK == 1;
            last          <= 1'b0;
            lit           <= has_rest;
        end else if (advance) begin
            upcoming      <= upcoming + stride;
            in_first_slot <= in_first_slot && !ends_slot;
            opens_slot    <= ends_slot;
            last          <= ends_slot && &(upcoming | IN_SLOT);
            if (opens_slot) lit <= overflows;
            else if (in_first_slot) lit <= rest_goes_on;
        end
    end

endmodule

`default_nettype wire
