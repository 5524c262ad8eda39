`timescale 1ns/1ps
`default_nettype none

// Internal to as1121_controller: the order of frames, latches and PWM cycles on the ams chips.
//
// A frame is shifted during each PWM cycle, and latched in the blank after it:
//
//   state      BLANK       | LATCH | UNLATCH | CHOOSE | FETCH | RUN |  BLANK
//                           _________________________________________
//   led_oen  ______________/                                         \___________
//                                   _________
//   led_ld   ______________________/         \___________________________________
//             _   _                                                      _   _
//   led_clk  / \_/ \____________________________________________________/ \_/ \__
//
// Each state lasts one step, which covers every setup and hold time, and is named for what happens
// at its end. BLANK first waits for the frame and the cycle to finish.
module as1121_sequencer #(
    parameter STEP = 1  // in clocks
) (
    input  wire clk,
    input  wire starting,             // the FPGA has only just been configured
    input  wire reset,

    input  wire frame_waits,          // in the back bank
    input  wire frame_is_dot,
    output reg  want_setup = 1'b1,
    output wire swap,
    output wire discard,

    output wire rewind,               // go back to the frame's first word
    output wire start_frame,
    output wire start_cycle,
    input  wire shifting,
    input  wire counting,
    output reg  setting_up = 1'b0,    // the frame on the wire is the set-up's dot correction
    output reg  holds_status = 1'b0,  // the last latch left status words in the shift registers

    output reg  led_mode = 1'b0,
    output reg  led_ld = 1'b0,
    output reg  led_oen = 1'b1
);

    localparam [2:0] CHOOSE = 3'd0, FETCH = 3'd1, RUN = 3'd2, BLANK = 3'd3, LATCH = 3'd4,
                     UNLATCH = 3'd5;

    reg [2:0] state = CHOOSE;
    reg       has_picture = 1'b0;  // the chips and the front bank hold one

    wire step_over;
    wire waiting = shifting || counting;
    wire step = step_over && !waiting;

    led_quiet_timer #(.CYCLES(STEP)) step_timer (
        .clk(clk), .restart(starting || step_over || waiting), .quiet(step_over)
    );

    assign rewind = step && state == CHOOSE;
    assign swap = rewind && frame_waits && !frame_is_dot;
    assign discard = step && state == LATCH && led_mode && !setting_up;
    assign start_frame = step && state == RUN;
    // The chips power up at full brightness, so they stay blanked until they have a picture.
    assign start_cycle = start_frame && has_picture;

    always @(posedge clk) begin
        if (step) begin
            led_ld <= state == LATCH;
            led_oen <= !start_cycle;

            case (state)
                CHOOSE: begin
                    if (want_setup ? !reset : frame_waits || has_picture) begin
                        state <= FETCH;
                        led_mode <= want_setup || (frame_waits && frame_is_dot);
                        setting_up <= want_setup;
                    end
                    if (want_setup) {want_setup, has_picture, holds_status} <= 3'b000;
                end
                FETCH: state <= RUN;  // the RAM needs a clock
                RUN: state <= BLANK;
                BLANK: state <= LATCH;
                LATCH: begin
                    state <= UNLATCH;
                    holds_status <= !led_mode;
                    if (!led_mode) has_picture <= 1'b1;
                end
                default: state <= CHOOSE;
            endcase
        end

        if (reset) want_setup <= 1'b1;
    end

endmodule

`default_nettype wire
