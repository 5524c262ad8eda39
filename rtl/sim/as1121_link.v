// Internal, simulation only: one chip of as1121_devices, with delays or synthesizable, as CLK_REF_HZ says.

`timescale 1ns/1ps
`default_nettype none

module as1121_link #(
    parameter integer PART       = 1121,
    parameter         VARIANT    = "",
    /* verilator lint_off UNUSEDPARAM */  // only the TLC5940 has one
    parameter [95:0]  EEPROM     = {96{1'b1}},
    /* verilator lint_on UNUSEDPARAM */
    parameter integer CLK_REF_HZ = 0,
    parameter [0:0]   PROBED     = 1'b1  // 0: nothing looks inside the chip, so it may be a netlist
) (
    /* verilator lint_off UNUSEDSIGNAL */  // each kind of chip leaves some of these unused
    input  wire         clk_ref,
    input  wire         pd,
    input  wire         test,
    input  wire [15:0]  led_short,
    input  wire         temp_warn,
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire         clk,
    input  wire         sdi,
    input  wire         mode,
    input  wire         ld,
    input  wire         oen,
    input  wire         gsclk,
    input  wire [15:0]  led_open,
    input  wire         temp_error,
    output wire         sdo,
    output wire         xerr,
    output wire [15:0]  out,
    output wire [95:0]  dc,
    output wire [191:0] gs
);

    generate
        if (CLK_REF_HZ == 0) begin : timed
            as1121_device_sim #(.PART(PART), .VARIANT(VARIANT), .EEPROM(EEPROM)) chip (
                .clk(clk), .sdi(sdi), .mode(mode), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(pd),
                .test(test), .led_open(led_open), .led_short(led_short),
                .temp_warn(temp_warn), .temp_error(temp_error),
                .sdo(sdo), .xerr(xerr), .out(out), .dc(dc), .gs(gs)
            );
        end else begin : synthesizable
            wire        clk_in, sdi_in, mode_in, ld_in, oen_in, gsclk_in, pd_in, warn_in, error_in;
            wire [15:0] open_in, short_in;

            as1121_pins #(.LD_IS_A_LEVEL(PART == 5940 || PART == 5941)) pins (
                .clk_pin(clk), .sdi_pin(sdi), .mode_pin(mode), .ld_pin(ld), .oen_pin(oen),
                .gsclk_pin(gsclk), .pd_pin(pd), .led_open_pin(led_open), .led_short_pin(led_short),
                .temp_warn_pin(temp_warn), .temp_error_pin(temp_error),
                .clk(clk_in), .sdi(sdi_in), .mode(mode_in), .ld(ld_in), .oen(oen_in),
                .gsclk(gsclk_in), .pd(pd_in), .led_open(open_in), .led_short(short_in),
                .temp_warn(warn_in), .temp_error(error_in)
            );

            // An open TEST is tied correctly, and an open DCPRG is low.
            wire test_in = PART == 5941 || VARIANT != "" ? test !== 1'b0 : test === 1'b1;

            // Within one time step GSCLK acts first, then LD, then all that LD can sample. A bench may
            // drive one pin a delta round after another, by mixing blocking and non-blocking
            // assignments. So LD waits two rounds: one for that, and one to come behind GSCLK. Its edge
            // then arrives by round four, as the bench may add a round and as1121_pins adds one to
            // XLAT. The registers that it clocks change in the fifth, and the rest waits for the sixth.
            /* verilator lint_off UNUSEDSIGNAL */  // each chip leaves some of these unused
            wire        ld_late, oen_late, pd_late, test_late, warn_late, error_late;
            wire [15:0] open_late, short_late;
            /* verilator lint_on UNUSEDSIGNAL */

            led_delta_delay #(.ROUNDS(2)) ld_order (.d(ld_in), .q(ld_late));
            led_delta_delay #(.ROUNDS(6), .WIDTH(37)) after_ld (
                .d({oen_in, pd_in, test_in, warn_in, error_in, open_in, short_in}),
                .q({oen_late, pd_late, test_late, warn_late, error_late, open_late, short_late})
            );

            if (PART == 1112) begin : part
                as1112 #(.VARIANT(VARIANT), .CLK_REF_HZ(CLK_REF_HZ)) chip (
                    .clk_ref(clk_ref), .clk(clk_in), .sdi(sdi_in), .mode(mode_in), .ld(ld_late),
                    .oen(oen_in), .gsclk(gsclk_in), .pd(pd_late), .test(test_late),
                    .led_open(open_late), .led_short(short_late),
                    .temp_warn(warn_late), .temp_error(error_late),
                    .sdo(sdo), .xerr(xerr), .out(out), .dc(dc)
                );
            end else if (PART == 1121) begin : part
                as1121 #(.VARIANT(VARIANT), .CLK_REF_HZ(CLK_REF_HZ)) chip (
                    .clk_ref(clk_ref), .clk(clk_in), .sdi(sdi_in), .mode(mode_in), .ld(ld_late),
                    .oen(oen_in), .gsclk(gsclk_in), .pd(pd_late), .led_open(open_late),
                    .temp_warn(warn_late), .temp_error(error_late),
                    .sdo(sdo), .xerr(xerr), .out(out), .dc(dc)
                );
            end else if (PART == 5940) begin : part
                tlc5940 #(.EEPROM(EEPROM), .CLK_REF_HZ(CLK_REF_HZ)) chip (
                    .clk_ref(clk_ref), .sclk(clk_in), .sin(sdi_in), .vprg(mode_in), .xlat(ld_late),
                    .blank(oen_late), .gsclk(gsclk_in), .dcprg(test_late),
                    .led_open(open_late), .temp_error(error_late),
                    .sout(sdo), .xerr(xerr), .out(out), .dc(dc)
                );
            end else begin : part
                tlc5941 #(.CLK_REF_HZ(CLK_REF_HZ)) chip (
                    .clk_ref(clk_ref), .sclk(clk_in), .sin(sdi_in), .mode(mode_in), .xlat(ld_late),
                    .blank(oen_late), .gsclk(gsclk_in), .test(test_late),
                    .led_open(open_late), .temp_error(error_late),
                    .sout(sdo), .xerr(xerr), .out(out), .dc(dc)
                );
            end

            if (PROBED) begin : probed
                assign gs = part.chip.device.gs;
            end else begin : unprobed
                assign gs = 192'd0;
            end
        end
    endgenerate

endmodule

`default_nettype wire
