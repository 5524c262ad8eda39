// Internal: a synthesizable chip of the AS1121's family: as1121_core with timers that count clk_ref.
//
// These signals cross between clocks. docs/rtl.md explains the three kinds of crossing.
//   - Outputs and LED faults, for the 1 us test, from gsclk and pins to clk_ref: synchronised.
//     Through synchronisers of equal length.
//   - Input register, from clk to ld: at rest, timed. tSU1: the path has 12 ns.
//   - Status word, from ld to clk: at rest, timed. tWH2 + tH1: the path has 32 ns.
//   - SDI, MODE; the end of OEN, from the pins to clk and ld, and to gsclk: at rest. The
//     datasheet's setup and hold times.
//   - Greyscale values, from ld to gsclk: unsynchronised. A latch at a GSCLK edge can leave an
//     output wrong for that one clock. The counter never sees the values, and each edge compares
//     anew. Latching while blanked avoids it.
//   - Flags and temperature inputs, from clk_ref and pins to ld: unsynchronised. Independent bits,
//     each taken as old or new. They have 32 ns to settle before CLK reads them.
//   - PD, from the pin to clk and ld: unsynchronised. A change at an edge of CLK or LD may leave that
//     shift or latch half done. Change PD between frames; the next whole frame of that kind puts it
//     right.
//   - Outputs, for their delays, from gsclk and pins to clk_ref: synchronised. An edge may come one
//     period later. A delay of one period has one flip-flop, which drives only the pin and the LED
//     test's synchroniser.
// The TI chips have the same crossings, without PD, and use both edges of XLAT. Their two timed
// paths have 26 ns (twh0 + tsu1) and 10 ns (th1). BLANK and DCPRG reach the status word as the
// flags do.

`timescale 1ns/1ps
`default_nettype none

module as1121_device #(
    parameter integer PART           = 1121,
    parameter         VARIANT        = "",
    parameter [95:0]  EEPROM         = {96{1'b1}},
    parameter integer GROUP_CHANNELS = 4,   // outputs that switch together
    parameter integer GROUP_DELAY_NS = 25,  // from one group to the next
    parameter integer CLK_REF_HZ     = 100_000_000
) (
    input  wire        clk_ref,
    input  wire        clk,
    input  wire        sdi,
    input  wire        mode,
    input  wire        ld,
    input  wire        oen,
    input  wire        gsclk,
    input  wire        pd,
    input  wire        test,
    input  wire [15:0] led_open,
    input  wire [15:0] led_short,
    input  wire        temp_warn,
    input  wire        temp_error,
    output wire        sdo,
    output wire        xerr,
    output wire [15:0] out,
    output wire [95:0] dc
);

    generate
        // Any slower, and one clock of a 5 MHz GSCLK would last under two periods.
        if (CLK_REF_HZ < 10_000_000) begin : slow_clk_ref
            this_chip_needs_a_CLK_REF_HZ_of_at_least_10_MHz stop ();
        end
    endgenerate

    localparam [0:0] IS_TLC = PART == 5940 || PART == 5941;

    wire [191:0] gs;
    wire [15:0]  lit, open_samples, short_flags, under_test;
    wire         xerr_low;

    // An ams chip holds its open-LED flags. A TLC's follow the LED, and BLANK masks them.
    wire [15:0] open_flags = IS_TLC ? under_test & led_open & {16{!oen}} : open_samples;

    as1121_core #(.PART(PART), .VARIANT(VARIANT), .EEPROM(EEPROM)) core (
        .clk(clk), .sdi(sdi), .mode(mode), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(pd),
        .test_low(!test), .test_high(test),
        .any_open(|open_flags), .temp_warn(temp_warn), .temp_error(temp_error),
        .sdo(sdo), .xerr_low(xerr_low), .lit(lit), .dc(dc),
        .status_open(open_flags), .status_short(short_flags),
        .status_warn(temp_warn), .status_error(temp_error),
        .gs(gs), .pwm_gs(gs)
    );

    assign xerr = xerr_low ? 1'b0 : 1'bz;

    genvar g;
    generate
        for (g = 0; g < 16 / GROUP_CHANNELS; g = g + 1) begin : group
            led_delay_line #(
                .WIDTH(GROUP_CHANNELS), .DELAY_NS(g * GROUP_DELAY_NS), .CLK_REF_HZ(CLK_REF_HZ),
                .ASYNCHRONOUS(1'b1)
            ) delay (
                .clk_ref(clk_ref),
                .d(lit[g*GROUP_CHANNELS +: GROUP_CHANNELS]),
                .q(out[g*GROUP_CHANNELS +: GROUP_CHANNELS])
            );
        end
    endgenerate

    as1121_sampler #(.CLK_REF_HZ(CLK_REF_HZ)) sampler (
        .clk_ref(clk_ref), .out(out), .led_open(led_open), .led_short(led_short),
        .open_flags(open_samples), .short_flags(short_flags), .under_test(under_test)
    );

endmodule

`default_nettype wire
