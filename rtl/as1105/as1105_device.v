// Internal: a synthesizable chip of the AS1105's family: as1105_core with timers that count clk_ref.
//
// These signals cross between clocks. docs/rtl.md explains the three kinds of crossing.
//   - LOAD's and CLK's edges, from load and clk to clk_ref: synchronised. Toggles.
//   - The word, from clk to clk_ref: at rest. Read from the slot that CLK has left.
//   - "This slot was read", from clk_ref to clk: at rest. CLK looks only after the next LOAD. Keep
//     rising LOADs 3 periods of clk_ref apart; a frame is longer.
//   - Which slot CLK fills, from load to clk: at rest, timed. tLDCK gives 50 ns. As tCSH is 0, LOAD
//     must arrive no earlier than CLK.
//   - The MAX7221's CS, from the pin to clk: at rest. tCSS gives 25 ns. DOUT's clock is CLK or CS.
// as1105_crossing.v explains the slots.

`timescale 1ns/1ps
`default_nettype none

module as1105_device #(
    parameter integer PART          = 1105,
    parameter integer DIGITS        = 4,
    parameter integer DIGIT_RATE_HZ = 3200,
    parameter integer CLK_REF_HZ    = 100_000_000
) (
    input  wire              clk_ref,
    input  wire              clk,
    input  wire              din,
    input  wire              load,
    output wire              dout,
    output reg  [DIGITS-1:0] dig = {DIGITS{1'b1}},
    output reg  [7:0]        seg = 8'h00
);

    generate
        // Any slower, and a period of a 10 MHz CLK could pass unseen on the AS1105's external clock.
        if (CLK_REF_HZ < 12_000_000) begin : slow_clk_ref
            this_chip_needs_a_CLK_REF_HZ_of_at_least_12_MHz stop ();
        end
        if (DIGIT_RATE_HZ < 1 || DIGIT_RATE_HZ > CLK_REF_HZ / 64) begin : bad_digit_rate
            this_chip_needs_a_DIGIT_RATE_HZ_from_1_to_a_64th_of_CLK_REF_HZ stop ();
        end
    endgenerate

    // A 32nd of a digit's slot, and the 250 us of "Shutdown Mode", in periods rounded half up.
    localparam [63:0] STEP_HZ      = DIGIT_RATE_HZ < 1 ? 64'd1 : 64'd32 * DIGIT_RATE_HZ;
    localparam [63:0] STEP_PERIODS = (64'd1 * CLK_REF_HZ + STEP_HZ / 2) / STEP_HZ;
    localparam [63:0] WAKE_PERIODS = (64'd250 * CLK_REF_HZ + 64'd500_000) / 64'd1_000_000;

    wire [11:0] shifted, word;
    wire        selected, write, clk_rose;
    wire        unused_shifted = shifted[11];

    as1105_serial #(.PART(PART)) serial (
        .clk(clk), .din(din), .load(load), .selected(selected), .word(shifted), .dout(dout)
    );

    as1105_crossing crossing (
        .clk(clk), .selected(selected), .load(load), .next_word({shifted[10:0], din}),
        .clk_ref(clk_ref), .write(write), .word(word), .clk_rose(clk_rose)
    );

    wire shutdown, external_clock, running, wake_due, step_due;
    reg  woken = 1'b0;

    as1105_timer #(.PERIODS(WAKE_PERIODS)) wake_timer (
        .clk_ref(clk_ref), .run(!shutdown && !woken), .due(wake_due)
    );

    as1105_timer #(.PERIODS(STEP_PERIODS)) oscillator (
        .clk_ref(clk_ref), .run(running && !external_clock), .due(step_due)
    );

    wire [$clog2(DIGITS)-1:0] last_digit;
    wire [DIGITS-1:0]         next_dig;
    wire [7:0]                next_seg;

    as1105_core #(.PART(PART), .DIGITS(DIGITS)) core (
        .write_clk(clk_ref), .write(write), .word(word),
        .shutdown(shutdown), .external_clock(external_clock), .woken(woken),
        .running(running), .scan_clk(clk_ref), .step(external_clock ? clk_rose : step_due),
        .dig(next_dig), .seg(next_seg),
        .last_digit(last_digit), .scan_last_digit(last_digit), .scan_running(running)
    );

    always @(posedge clk_ref) begin
        woken <= !shutdown && (woken || wake_due);
        dig   <= next_dig;
        seg   <= next_seg;
    end

endmodule

`default_nettype wire
