// A daisy chain of AS1122s. Simulation only. Device 0 is nearest the host and has the low bits.
//
// device[d].clko_pin, .sdo_pin, .irq_pin, .out_pin and .dc_pin are the outputs of that one chip.
//
// The instance `check` judges the host, and measures the light: see docs/verilog-bench.md.

`timescale 1ns/1ps
`default_nettype none

module as1122_chain #(
    parameter integer DEVICES    = 1,
    parameter [63:0]  VARIANT    = "",
    parameter [63:0]  CORNER     = "typ",    // of every device that is in neither mask
    parameter         MIN_CORNER = 0,        // bit d: device d has the "min" corner
    parameter         MAX_CORNER = 0,        // bit d: device d has the "max" corner
    parameter integer CLK_REF_HZ = 0,        // 0: as1122_sim; otherwise as1122, on a clock made here
    parameter [63:0]  CHECK      = "report"  // or "fatal", or "off"
) (
    input  wire                  clki,
    input  wire                  sdi,
    input  wire                  rst,
    input  wire [12*DEVICES-1:0] led_open,
    input  wire [DEVICES-1:0]    temp_warn,
    input  wire [DEVICES-1:0]    temp_error,
    output wire                  clko,
    output wire                  sdo,
    output wire                  irq,  // open drain, shared by all devices, with no pull-up
    output reg  [12*DEVICES-1:0] out = {12*DEVICES{1'b0}},
    output wire [72*DEVICES-1:0] dc
);

    generate
        if (DEVICES < 1) begin : bad_length
            as1122_chain_needs_DEVICES_of_at_least_1 stop ();
        end
        if (|(MIN_CORNER >> DEVICES) || |(MAX_CORNER >> DEVICES)) begin : bad_mask
            as1122_chain_needs_corner_masks_that_name_only_its_DEVICES stop ();
        end
        if (CLK_REF_HZ != 0 && (CORNER != "typ" || |MIN_CORNER || |MAX_CORNER)) begin : bad_corner
            as1122_chain_has_corners_only_with_CLK_REF_HZ_of_0 stop ();
        end

        if (CLK_REF_HZ != 0) begin : reference
            wire clk_ref;
            led_ref_clock #(.CLK_REF_HZ(CLK_REF_HZ)) clock (.clk_ref(clk_ref));
        end
    endgenerate

    wire [DEVICES-1:0]     pulls_irq;
    wire [152*DEVICES-1:0] registers;

    led_check #(.CHECK(CHECK), .PART(1122), .DEVICES(DEVICES)) check (
        .clk(clki), .sdi(sdi), .ld(1'b0), .mode(1'b0), .oen(1'b0), .gsclk(1'b0), .pd(rst),
        .test(1'b0), .dig({DEVICES{1'b0}}), .out(out), .dc(dc), .registers(registers)
    );

    genvar d;
    generate
        for (d = 0; d < DEVICES; d = d + 1) begin : device
            localparam MIN = (MIN_CORNER >> d) % 2 != 0;
            localparam MAX = (MAX_CORNER >> d) % 2 != 0;
            localparam [63:0] OWN_CORNER = MIN ? "min" : MAX ? "max" : CORNER;

            if (MIN && MAX) begin : bad_masks
                as1122_chain_has_a_device_in_both_MIN_CORNER_and_MAX_CORNER stop ();
            end

            wire        clki_pin, sdi_pin, clko_pin, sdo_pin, irq_pin;
            wire [11:0] out_pin;
            wire [71:0] dc_pin;

            if (d == 0) begin : from_host
                assign clki_pin = clki;
                assign sdi_pin  = sdi;
            end else begin : from_neighbour
                assign clki_pin = device[d-1].clko_pin;
                assign sdi_pin  = device[d-1].sdo_pin;
            end
            if (d == DEVICES - 1) begin : to_host
                assign clko = clko_pin;
                assign sdo  = sdo_pin;
            end

            if (CLK_REF_HZ == 0) begin : timed
                as1122_device_sim #(.CORNER(OWN_CORNER), .VARIANT(VARIANT)) chip (
                    .clki(clki_pin), .sdi(sdi_pin), .rst(rst), .led_open(led_open[12*d +: 12]),
                    .temp_warn(temp_warn[d]), .temp_error(temp_error[d]),
                    .clko(clko_pin), .sdo(sdo_pin), .irq(irq_pin), .out(out_pin), .dc(dc_pin),
                    .registers(registers[152*d +: 152])
                );
            end else begin : clocked
                wire        clki_high;
                wire [14:0] levels;
                led_edge_pin clock_pin (.pin(clki_pin), .level(clki_high));
                led_level_pins #(.WIDTH(15)) optional_pins (
                    .pins({rst, temp_error[d], temp_warn[d], led_open[12*d +: 12]}), .levels(levels)
                );
                as1122 #(.CLK_REF_HZ(CLK_REF_HZ), .VARIANT(VARIANT)) chip (
                    .clk_ref(reference.clk_ref), .clki(clki_high), .sdi(sdi_pin === 1'b1),
                    .rst(levels[14]), .led_open(levels[11:0]),
                    .temp_warn(levels[12]), .temp_error(levels[13]),
                    .clko(clko_pin), .sdo(sdo_pin), .irq(irq_pin), .out(out_pin), .dc(dc_pin)
                );

                // With the checks off nothing looks inside the chip, so a netlist can take its place.
                if (CHECK != "off") begin : probed
                    assign registers[152*d +: 152] = {chip.core.registers.command, chip.core.gs};
                end else begin : unprobed
                    assign registers[152*d +: 152] = 152'd0;
                end
            end

            assign pulls_irq[d]   = irq_pin !== 1'bz;  // a test for 0 would match Z on Verilator
            assign dc[72*d +: 72] = dc_pin;

            // With an assign, Icarus would rebuild the whole port for every edge of every LED.
            always @* out[12*d +: 12] = out_pin;
        end
    endgenerate

    assign irq = |pulls_irq ? 1'b0 : 1'bz;

endmodule

`default_nettype wire
