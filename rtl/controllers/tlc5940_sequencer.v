`timescale 1ns/1ps
`default_nettype none

// Internal to as1121_controller: the order of frames, latches and PWM cycles on the TI chips.
//
// A TLC takes its open-LED flags as XLAT falls, and only of the LEDs that are lit then. So XLAT
// rises in the blank and stays high into the next cycle. A spare clock follows a greyscale latch.
// It loads the status word, and is also the 193rd that the datasheet asks for after dot correction.
//
//   state    BLANK | LATCH | LIGHT | UNLATCH | SPARE_CLOCK | CHOOSE | FETCH | RUN | BLANK
//                   _______________
//   BLANK   _______/               \_______________________________________________________
//                           _________________
//   XLAT    _______________/                 \_____________________________________________
//            _                                                _                      _   _
//   SCLK    / \______________________________________________/ \____________________/ \_/ \
//
// Each state lasts one step, which covers every setup and hold time, and is named for what happens
// at its end. BLANK first waits for the frame and the cycle, and UNLATCH for the LED test.
module tlc5940_sequencer #(
    parameter STEP = 1,         // in clocks
    parameter LED_TEST = 1,     // clocks from the start of a cycle until the flags are valid
    parameter BLACK_FIRST = 0   // 1: the set-up sends a black picture before its dot correction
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
    output wire start_spare_clock,
    output wire between_frames,       // whatever is shifted now is the spare clock
    output wire start_cycle,
    input  wire shifting,
    input  wire counting,
    output reg  setting_up = 1'b0,    // the frame on the wire is one of the set-up's
    output reg  holds_status = 1'b0,  // the last latch left status words in the shift registers

    output reg  led_mode = 1'b0,
    output reg  led_xlat = 1'b0,
    output reg  led_blank = 1'b1
);

    localparam [2:0] CHOOSE = 3'd0, FETCH = 3'd1, RUN = 3'd2, BLANK = 3'd3, LATCH = 3'd4,
                     UNLATCH = 3'd5, LIGHT = 3'd6, SPARE_CLOCK = 3'd7;

    reg [2:0] state = CHOOSE;
    reg       has_picture = 1'b0;  // the chips and the front bank hold one

    wire step_over, tested;
    wire waiting = shifting || (state == BLANK && counting);
    wire step = step_over && !waiting && (tested || state != UNLATCH);

    led_quiet_timer #(.CYCLES(STEP)) step_timer (
        .clk(clk), .restart(starting || step_over || waiting), .quiet(step_over)
    );

    led_quiet_timer #(.CYCLES(LED_TEST)) test_timer (
        .clk(clk), .restart(state != UNLATCH), .quiet(tested)
    );

    // A cycle is under way before its frame is chosen, and it needs that frame even in reset.
    wire sets_up = want_setup && led_blank;
    wire sent_black = BLACK_FIRST != 0 && setting_up && !led_mode;
    wire chosen = sets_up ? !reset : frame_waits || has_picture || sent_black || !led_blank;

    assign between_frames = state == CHOOSE;
    assign rewind = step && between_frames;
    assign swap = rewind && frame_waits && !frame_is_dot && !sent_black;
    assign discard = step && state == LATCH && led_mode && !setting_up;
    assign start_frame = step && state == RUN;
    assign start_spare_clock = step && state == SPARE_CLOCK;
    // The registers power up with any values, so the chips stay blanked until they have a picture.
    assign start_cycle = step && state == LIGHT && has_picture && !want_setup;

    always @(posedge clk) begin
        if (step) begin
            led_xlat <= state == LATCH || state == LIGHT;

            case (state)
                CHOOSE: begin
                    if (chosen) begin
                        state <= FETCH;
                        led_mode <= sets_up ? BLACK_FIRST == 0
                                            : sent_black || (frame_waits && frame_is_dot);
                        setting_up <= sets_up || sent_black;
                    end
                    if (sets_up) {want_setup, has_picture, holds_status} <= 3'b000;
                end
                FETCH: state <= RUN;  // the RAM needs a clock
                RUN: state <= BLANK;
                BLANK: {state, led_blank} <= {LATCH, 1'b1};
                LATCH: begin
                    state <= LIGHT;
                    holds_status <= !led_mode;
                    if (!led_mode && !setting_up) has_picture <= 1'b1;
                end
                LIGHT: {state, led_blank} <= {UNLATCH, !start_cycle};
                UNLATCH: state <= led_mode ? CHOOSE : SPARE_CLOCK;
                default: state <= CHOOSE;
            endcase
        end

        if (reset) want_setup <= 1'b1;
    end

endmodule

`default_nettype wire
