// Internal: the AS1122's analog timers, counted in periods of clk_ref.

`timescale 1ns/1ps
`default_nettype none

module as1122_timers #(
    parameter integer CLK_REF_HZ = 100_000_000
) (
    input  wire clk_ref,
    input  wire clki,
    input  wire in_reset,
    input  wire restart,
    output wire clko,
    output reg  latch = 1'b0,
    output reg  tick  = 1'b0
);

    // Datasheet figure 20, typical values. The PWM clock's period is as long as the CLKO pulse.
    localparam integer PULSE_NS   = 100;
    localparam integer CAPTURE_NS = 1800;

    localparam [63:0] HZ      = 64'd1 * CLK_REF_HZ;
    localparam [63:0] GIGA    = 64'd1_000_000_000;
    localparam [63:0] PULSE   = (HZ * PULSE_NS + GIGA / 2) / GIGA;
    localparam [63:0] CAPTURE = (HZ * CAPTURE_NS + GIGA / 2) / GIGA;

    // CLKO is high for PULSE - 1 to PULSE periods, and tH_CLKO is at least 70 ns. Every rate that
    // meets this also keeps tH_CLKO's maximum, fOSC and tCAPT.
    generate
        if (CLK_REF_HZ < 1 || PULSE * GIGA < 70 * HZ + GIGA) begin : bad_rate
            as1122_needs_CLK_REF_HZ_of_25_to_28_MHz_or_35_to_42_MHz_or_at_least_45_MHz stop ();
        end
    endgenerate

    // CLKI's edges cross as toggles, so a pulse shorter than a period of clk_ref still counts.
    reg rose = 1'b0;
    reg fell = 1'b0;

    always @(posedge clki) if (!in_reset) rose <= !rose;
    always @(negedge clki) fell <= rose;

    // The line is at least three periods long, so it has room for its synchroniser.
    wire pulse_over;
    led_delay_line #(.DELAY_NS(PULSE_NS), .CLK_REF_HZ(CLK_REF_HZ), .ASYNCHRONOUS(1'b1)) pulse (
        .clk_ref(clk_ref), .d(rose), .q(pulse_over)
    );
    assign clko = rose != pulse_over;

    // Of the periods from falling CLKI to the latch, three pass before the count begins and two
    // after it ends.
    localparam integer SILENCE_BITS = $clog2(CAPTURE);
    localparam [63:0]  SILENCE      = CAPTURE - 5;

    wire                   rose_synced, fell_synced;
    reg                    fell_late = 1'b0;
    reg                    in_burst  = 1'b0;
    reg [SILENCE_BITS-1:0] silence   = {SILENCE_BITS{1'b0}};

    led_sync #(.WIDTH(2)) edges (.clk(clk_ref), .d({rose, fell}), .q({rose_synced, fell_synced}));

    always @(posedge clk_ref) begin
        fell_late <= fell_synced;
        latch     <= 1'b0;
        if (rose_synced != fell_late) begin
            in_burst <= 1'b1;
            silence  <= {SILENCE_BITS{1'b0}};
        end else if (in_burst) begin
            silence <= silence + 1'b1;
            if (silence == SILENCE[SILENCE_BITS-1:0]) {in_burst, latch} <= 2'b01;
        end
    end

    localparam integer PHASE_BITS  = $clog2(PULSE);
    localparam [63:0]  BEFORE_TICK = PULSE - 2;

    reg [PHASE_BITS-1:0] phase = {PHASE_BITS{1'b0}};

    always @(posedge clk_ref) begin
        phase <= restart || tick ? {PHASE_BITS{1'b0}} : phase + 1'b1;
        tick  <= !restart && phase == BEFORE_TICK[PHASE_BITS-1:0];
    end

endmodule

`default_nettype wire
