// Internal, simulation only: a chip of the AS1121's family: as1121_core with the datasheet's delays.

`timescale 1ns/1ps
`default_nettype none

module as1121_device_sim #(
    parameter integer PART    = 1121,
    parameter         VARIANT = "",
    parameter [95:0]  EEPROM  = {96{1'b1}}
) (
    input  wire         clk,
    input  wire         sdi,
    input  wire         mode,
    input  wire         ld,
    input  wire         oen,
    input  wire         gsclk,
    input  wire         pd,
    input  wire         test,
    input  wire [15:0]  led_open,
    input  wire [15:0]  led_short,
    input  wire         temp_warn,
    input  wire         temp_error,
    output wire         sdo,
    output wire         xerr,
    output wire [15:0]  out,
    output wire [95:0]  dc,
    output wire [191:0] gs
);

    localparam [0:0] IS_TLC    = PART == 5940 || PART == 5941;
    localparam real  SAMPLE_NS = 1000.0;  // "Open LED Detection", and TI's tpd2

    // The delay of OUT0, and then from one group of outputs to the next. The AS1121's table 4 has
    // only td. The AS1112's table 7 has tPD1, tPD3 and tD, and TI's section 6.6 tpd1, tpd3 and td.
    localparam [0:0]   IS_STAGGERED   = VARIANT != (PART == 1121 ? "B" : "C");
    localparam integer OUT0_DELAY_NS  = PART == 1121 ? 0 : PART == 1112 ? 30 : 60;
    localparam integer GROUP_CHANNELS = PART == 1121 ? 4 : 1;
    localparam integer GROUP_DELAY_NS = !IS_STAGGERED ? 0 : PART == 1121 ? 25 : PART == 1112 ? 30 : 20;

    wire        clk_in, sdi_in, mode_in, ld_in, oen_in, gsclk_in, pd_in, warn_in, error_in;
    wire [15:0] open_in, short_in;

    as1121_pins #(.LD_IS_A_LEVEL(IS_TLC)) pins (
        .clk_pin(clk), .sdi_pin(sdi), .mode_pin(mode), .ld_pin(ld), .oen_pin(oen),
        .gsclk_pin(gsclk), .pd_pin(pd), .led_open_pin(led_open), .led_short_pin(led_short),
        .temp_warn_pin(temp_warn), .temp_error_pin(temp_error),
        .clk(clk_in), .sdi(sdi_in), .mode(mode_in), .ld(ld_in), .oen(oen_in),
        .gsclk(gsclk_in), .pd(pd_in), .led_open(open_in), .led_short(short_in),
        .temp_warn(warn_in), .temp_error(error_in)
    );

    wire [191:0] gs_before;
    wire [15:0]  open_flags, short_flags, open_flags_before, short_flags_before;
    wire [15:0]  open_before, short_before, lit;
    wire         warn_before, error_before, sdo_early, xerr_low;

    // In a tie, GSCLK, LD and the LED samples all see the old values.
    led_just_before #(.WIDTH(192)) for_gsclk (.d(gs), .q(gs_before));
    led_just_before #(.WIDTH(34)) for_ld (
        .d({open_flags, short_flags, warn_in, error_in}),
        .q({open_flags_before, short_flags_before, warn_before, error_before})
    );
    led_just_before #(.WIDTH(32)) for_samples (.d({open_in, short_in}), .q({open_before, short_before}));

    // CLK and LD see the old PD and TEST too, but the outputs must follow those in the same time step,
    // so they are late by delta rounds and not by a picosecond. It takes three. A bench may drive LD a
    // round after them, as1121_pins adds a round to XLAT, and the third puts them behind that edge.
    wire pd_late, test_low, test_high;  // an open DCPRG is low, and an open TEST is neither

    led_delta_delay #(.ROUNDS(3), .WIDTH(3)) after_ld (
        .d({pd_in, PART == 5940 ? test !== 1'b1 : test === 1'b0, test === 1'b1}),
        .q({pd_late, test_low, test_high})
    );

    as1121_core #(.PART(PART), .VARIANT(VARIANT), .EEPROM(EEPROM)) core (
        .clk(clk_in), .sdi(sdi_in), .mode(mode_in), .ld(ld_in), .oen(oen_in), .gsclk(gsclk_in),
        .pd(pd_late), .test_low(test_low), .test_high(test_high),
        .any_open(|open_flags), .temp_warn(warn_in), .temp_error(error_in),
        .sdo(sdo_early), .xerr_low(xerr_low), .lit(lit), .dc(dc),
        .status_open(open_flags_before), .status_short(short_flags_before),
        .status_warn(warn_before), .status_error(error_before),
        .gs(gs), .pwm_gs(gs_before)
    );

    assign xerr = xerr_low ? 1'b0 : 1'bz;

    genvar g, n;
    generate
        if (IS_TLC) begin : ti
            led_transport_delay #(.DELAY_NS(30.0)) sdo_delay (.d(sdo_early), .q(sdo));  // tpd0
        end else begin : ams
            as1121_sdo_delay sdo_delay (.ld(ld_in), .mode(mode_in), .d(sdo_early), .q(sdo));
        end

        for (g = 0; g < 16 / GROUP_CHANNELS; g = g + 1) begin : group
            led_transport_delay #(
                .WIDTH(GROUP_CHANNELS), .DELAY_NS(OUT0_DELAY_NS + g * GROUP_DELAY_NS)
            ) delay (
                .d(lit[g*GROUP_CHANNELS +: GROUP_CHANNELS]),
                .q(out[g*GROUP_CHANNELS +: GROUP_CHANNELS])
            );
        end

        // Assumed: an ams flag holds until its LED's next sample. TI's LOD is live.
        for (n = 0; n < 16; n = n + 1) begin : channel
            wire due;
            reg  is_open  = 1'b0;
            reg  is_short = 1'b0;

            led_on_timer #(.DELAY_NS(SAMPLE_NS)) timer (.on(out[n]), .expired(due));

            always @(posedge due) {is_open, is_short} <= {open_before[n], short_before[n]};
            assign open_flags[n]  = IS_TLC ? due && out[n] && open_in[n] && !oen_in : is_open;
            assign short_flags[n] = is_short;
        end
    endgenerate

endmodule

`default_nettype wire
