// Internal, simulation only: one AS1121 or AS1112 of a chain, in the flavour that CLK_REF_HZ picks.

`timescale 1ns/1ps
`default_nettype none

module as1121_link #(
    parameter [0:0]   AS1112     = 1'b0,
    parameter         VARIANT    = "",
    parameter integer CLK_REF_HZ = 0
) (
    /* verilator lint_off UNUSEDSIGNAL */  // each flavour and chip leaves some of these unused
    input  wire        clk_ref,
    input  wire        test,
    input  wire [15:0] led_short,
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire        clk,
    input  wire        sdi,
    input  wire        mode,
    input  wire        ld,
    input  wire        oen,
    input  wire        gsclk,
    input  wire        pd,
    input  wire [15:0] led_open,
    input  wire        temp_warn,
    input  wire        temp_error,
    output wire        sdo,
    output wire        xerr,
    output wire [15:0] out,
    output wire [95:0] dc
);

    generate
        if (CLK_REF_HZ == 0 && AS1112) begin : sim_as1112
            as1112_sim #(.VARIANT(VARIANT)) chip (
                .clk(clk), .sdi(sdi), .mode(mode), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(pd),
                .test(test), .led_open(led_open), .led_short(led_short),
                .temp_warn(temp_warn), .temp_error(temp_error),
                .sdo(sdo), .xerr(xerr), .out(out), .dc(dc)
            );
        end else if (CLK_REF_HZ == 0) begin : sim_as1121
            as1121_sim #(.VARIANT(VARIANT)) chip (
                .clk(clk), .sdi(sdi), .mode(mode), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(pd),
                .led_open(led_open), .temp_warn(temp_warn), .temp_error(temp_error),
                .sdo(sdo), .xerr(xerr), .out(out), .dc(dc)
            );
        end else begin : synthesizable
            wire        clk_in, sdi_in, mode_in, ld_in, oen_in, gsclk_in, pd_in, warn_in, error_in;
            wire [15:0] open_in, short_in;

            as1121_pins pins (
                .clk_pin(clk), .sdi_pin(sdi), .mode_pin(mode), .ld_pin(ld), .oen_pin(oen),
                .gsclk_pin(gsclk), .pd_pin(pd), .led_open_pin(led_open), .led_short_pin(led_short),
                .temp_warn_pin(temp_warn), .temp_error_pin(temp_error),
                .clk(clk_in), .sdi(sdi_in), .mode(mode_in), .ld(ld_in), .oen(oen_in),
                .gsclk(gsclk_in), .pd(pd_in), .led_open(open_in), .led_short(short_in),
                .temp_warn(warn_in), .temp_error(error_in)
            );

            // Within one time step GSCLK acts first, then LD, then PD and the temperature inputs.
            wire ld_late, pd_late, warn_late, error_late;

            led_delta_delay #(.ROUNDS(2)) ld_order    (.d(ld_in),    .q(ld_late));
            led_delta_delay #(.ROUNDS(5)) pd_order    (.d(pd_in),    .q(pd_late));
            led_delta_delay #(.ROUNDS(5)) warn_order  (.d(warn_in),  .q(warn_late));
            led_delta_delay #(.ROUNDS(5)) error_order (.d(error_in), .q(error_late));

            if (AS1112) begin : is_as1112
                wire test_in = VARIANT == "" ? test === 1'b1 : test !== 1'b0;  // open: tied correctly

                as1112 #(.VARIANT(VARIANT), .CLK_REF_HZ(CLK_REF_HZ)) chip (
                    .clk_ref(clk_ref), .clk(clk_in), .sdi(sdi_in), .mode(mode_in), .ld(ld_late),
                    .oen(oen_in), .gsclk(gsclk_in), .pd(pd_late), .test(test_in),
                    .led_open(open_in), .led_short(short_in),
                    .temp_warn(warn_late), .temp_error(error_late),
                    .sdo(sdo), .xerr(xerr), .out(out), .dc(dc)
                );
            end else begin : is_as1121
                wire [15:0] unused_short = short_in;

                as1121 #(.VARIANT(VARIANT), .CLK_REF_HZ(CLK_REF_HZ)) chip (
                    .clk_ref(clk_ref), .clk(clk_in), .sdi(sdi_in), .mode(mode_in), .ld(ld_late),
                    .oen(oen_in), .gsclk(gsclk_in), .pd(pd_late), .led_open(open_in),
                    .temp_warn(warn_late), .temp_error(error_late),
                    .sdo(sdo), .xerr(xerr), .out(out), .dc(dc)
                );
            end
        end
    endgenerate

endmodule

`default_nettype wire
