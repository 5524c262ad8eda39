// Internal, simulation only: the body of a daisy chain, for every chip of the AS1121's family.

`timescale 1ns/1ps
`default_nettype none

module as1121_devices #(
    parameter integer          PART       = 1121,
    parameter integer          DEVICES    = 1,
    parameter                  VARIANT    = "",
    parameter [96*DEVICES-1:0] EEPROM     = ~0,
    parameter integer          CLK_REF_HZ = 0,
    parameter [0:0]            PROBED     = 1'b1  // 0: gs is not wanted
) (
    input  wire                   clk,
    input  wire                   sdi,
    input  wire                   mode,
    input  wire                   ld,
    input  wire                   oen,
    input  wire                   gsclk,
    input  wire                   pd,
    input  wire                   test,
    input  wire [16*DEVICES-1:0]  led_open,
    input  wire [16*DEVICES-1:0]  led_short,
    input  wire [DEVICES-1:0]     temp_warn,
    input  wire [DEVICES-1:0]     temp_error,
    output wire                   sdo,
    output wire                   xerr,
    output wire [16*DEVICES-1:0]  out,
    output wire [96*DEVICES-1:0]  dc,
    output wire [192*DEVICES-1:0] gs
);

    wire               clk_ref;
    wire [DEVICES-1:0] errors;

    genvar d;
    generate
        if (DEVICES < 1) begin : bad_length
            a_chain_needs_DEVICES_of_at_least_1 stop ();
        end

        if (CLK_REF_HZ == 0) begin : no_clock
            assign clk_ref = 1'b0;
        end else begin : clock
            led_ref_clock #(.CLK_REF_HZ(CLK_REF_HZ)) source (.clk_ref(clk_ref));
        end

        for (d = 0; d < DEVICES; d = d + 1) begin : device
            wire         sdi_pin, sdo_pin, xerr_pin;
            wire         xerr_low = xerr_pin !== 1'bz && !xerr_pin;
            wire [15:0]  out_pin;
            wire [95:0]  dc_pin;
            wire [191:0] own_gs;

            if (d == 0) begin : from_host
                assign sdi_pin = sdi;
            end else begin : from_neighbour
                assign sdi_pin = device[d-1].sdo_pin;
            end
            if (d == DEVICES - 1) begin : to_host
                assign sdo = sdo_pin;
            end

            as1121_link #(
                .PART(PART), .VARIANT(VARIANT), .EEPROM(EEPROM[96*d +: 96]), .CLK_REF_HZ(CLK_REF_HZ),
                .PROBED(PROBED)
            ) link (
                .clk_ref(clk_ref), .clk(clk), .sdi(sdi_pin), .mode(mode), .ld(ld), .oen(oen),
                .gsclk(gsclk), .pd(pd), .test(test),
                .led_open(led_open[16*d +: 16]), .led_short(led_short[16*d +: 16]),
                .temp_warn(temp_warn[d]), .temp_error(temp_error[d]),
                .sdo(sdo_pin), .xerr(xerr_pin), .out(out_pin), .dc(dc_pin), .gs(own_gs)
            );

            assign errors[d]        = xerr_low;
            assign out[16*d +: 16]  = out_pin;
            assign dc[96*d +: 96]   = dc_pin;
            assign gs[192*d +: 192] = PROBED ? own_gs : 192'd0;
        end
    endgenerate

    assign xerr = |errors ? 1'b0 : 1'bz;

endmodule

`default_nettype wire
