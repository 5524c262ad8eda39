// Internal, simulation only: one chip of as1121_devices, in the flavour that CLK_REF_HZ picks.

`timescale 1ns/1ps
`default_nettype none

module as1121_link #(
    parameter integer PART       = 1121,
    parameter         VARIANT    = "",
    /* verilator lint_off UNUSEDPARAM */  // only the TLC5940 has one
    parameter [95:0]  EEPROM     = {96{1'b1}},
    /* verilator lint_on UNUSEDPARAM */
    parameter integer CLK_REF_HZ = 0
) (
    /* verilator lint_off UNUSEDSIGNAL */  // each flavour and chip leaves some of these unused
    input  wire        clk_ref,
    input  wire        pd,
    input  wire        test,
    input  wire [15:0] led_short,
    input  wire        temp_warn,
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire        clk,
    input  wire        sdi,
    input  wire        mode,
    input  wire        ld,
    input  wire        oen,
    input  wire        gsclk,
    input  wire [15:0] led_open,
    input  wire        temp_error,
    output wire        sdo,
    output wire        xerr,
    output wire [15:0] out,
    output wire [95:0] dc
);

    generate
        if (CLK_REF_HZ == 0 && PART == 1112) begin : sim_as1112
            as1112_sim #(.VARIANT(VARIANT)) chip (
                .clk(clk), .sdi(sdi), .mode(mode), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(pd),
                .test(test), .led_open(led_open), .led_short(led_short),
                .temp_warn(temp_warn), .temp_error(temp_error),
                .sdo(sdo), .xerr(xerr), .out(out), .dc(dc)
            );
        end else if (CLK_REF_HZ == 0 && PART == 1121) begin : sim_as1121
            as1121_sim #(.VARIANT(VARIANT)) chip (
                .clk(clk), .sdi(sdi), .mode(mode), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(pd),
                .led_open(led_open), .temp_warn(temp_warn), .temp_error(temp_error),
                .sdo(sdo), .xerr(xerr), .out(out), .dc(dc)
            );
        end else if (CLK_REF_HZ == 0 && PART == 5940) begin : sim_tlc5940
            tlc5940_sim #(.EEPROM(EEPROM)) chip (
                .sclk(clk), .sin(sdi), .vprg(mode), .xlat(ld), .blank(oen), .gsclk(gsclk), .dcprg(test),
                .led_open(led_open), .temp_error(temp_error),
                .sout(sdo), .xerr(xerr), .out(out), .dc(dc)
            );
        end else if (CLK_REF_HZ == 0) begin : sim_tlc5941
            tlc5941_sim chip (
                .sclk(clk), .sin(sdi), .mode(mode), .xlat(ld), .blank(oen), .gsclk(gsclk), .test(test),
                .led_open(led_open), .temp_error(temp_error),
                .sout(sdo), .xerr(xerr), .out(out), .dc(dc)
            );
        end else begin : synthesizable
            wire        clk_in, sdi_in, mode_in, ld_in, oen_in, gsclk_in, pd_in, warn_in, error_in;
            wire [15:0] open_in, short_in;

            as1121_pins #(.LD_IS_A_LEVEL(PART >= 5940)) pins (
                .clk_pin(clk), .sdi_pin(sdi), .mode_pin(mode), .ld_pin(ld), .oen_pin(oen),
                .gsclk_pin(gsclk), .pd_pin(pd), .led_open_pin(led_open), .led_short_pin(led_short),
                .temp_warn_pin(temp_warn), .temp_error_pin(temp_error),
                .clk(clk_in), .sdi(sdi_in), .mode(mode_in), .ld(ld_in), .oen(oen_in),
                .gsclk(gsclk_in), .pd(pd_in), .led_open(open_in), .led_short(short_in),
                .temp_warn(warn_in), .temp_error(error_in)
            );

            // An open TEST is tied correctly, and an open DCPRG is low.
            wire test_in = PART == 5941 || VARIANT != "" ? test !== 1'b0 : test === 1'b1;

            // Within one time step GSCLK acts first, then LD, then all that LD can sample.
            /* verilator lint_off UNUSEDSIGNAL */  // each chip leaves some of these unused
            wire        ld_late, oen_late, pd_late, test_late, warn_late, error_late;
            wire [15:0] open_late, short_late;
            /* verilator lint_on UNUSEDSIGNAL */

            led_delta_delay #(.ROUNDS(2)) ld_order (.d(ld_in), .q(ld_late));
            led_delta_delay #(.ROUNDS(6), .WIDTH(37)) after_ld (
                .d({oen_in, pd_in, test_in, warn_in, error_in, open_in, short_in}),
                .q({oen_late, pd_late, test_late, warn_late, error_late, open_late, short_late})
            );

            if (PART == 1112) begin : is_as1112
                as1112 #(.VARIANT(VARIANT), .CLK_REF_HZ(CLK_REF_HZ)) chip (
                    .clk_ref(clk_ref), .clk(clk_in), .sdi(sdi_in), .mode(mode_in), .ld(ld_late),
                    .oen(oen_in), .gsclk(gsclk_in), .pd(pd_late), .test(test_late),
                    .led_open(open_late), .led_short(short_late),
                    .temp_warn(warn_late), .temp_error(error_late),
                    .sdo(sdo), .xerr(xerr), .out(out), .dc(dc)
                );
            end else if (PART == 1121) begin : is_as1121
                as1121 #(.VARIANT(VARIANT), .CLK_REF_HZ(CLK_REF_HZ)) chip (
                    .clk_ref(clk_ref), .clk(clk_in), .sdi(sdi_in), .mode(mode_in), .ld(ld_late),
                    .oen(oen_in), .gsclk(gsclk_in), .pd(pd_late), .led_open(open_late),
                    .temp_warn(warn_late), .temp_error(error_late),
                    .sdo(sdo), .xerr(xerr), .out(out), .dc(dc)
                );
            end else if (PART == 5940) begin : is_tlc5940
                tlc5940 #(.EEPROM(EEPROM), .CLK_REF_HZ(CLK_REF_HZ)) chip (
                    .clk_ref(clk_ref), .sclk(clk_in), .sin(sdi_in), .vprg(mode_in), .xlat(ld_late),
                    .blank(oen_late), .gsclk(gsclk_in), .dcprg(test_late),
                    .led_open(open_late), .temp_error(error_late),
                    .sout(sdo), .xerr(xerr), .out(out), .dc(dc)
                );
            end else begin : is_tlc5941
                tlc5941 #(.CLK_REF_HZ(CLK_REF_HZ)) chip (
                    .clk_ref(clk_ref), .sclk(clk_in), .sin(sdi_in), .mode(mode_in), .xlat(ld_late),
                    .blank(oen_late), .gsclk(gsclk_in), .test(test_late),
                    .led_open(open_late), .temp_error(error_late),
                    .sout(sdo), .xerr(xerr), .out(out), .dc(dc)
                );
            end
        end
    endgenerate

endmodule

`default_nettype wire
