// Internal, simulation only: an AS1122: as1122_core with the datasheet's delays, at one corner.

`timescale 1ns/1ps
`default_nettype none

module as1122_device_sim #(
    parameter [63:0] CORNER  = "typ",  // the column of the timing table: "min", "typ" or "max"
    parameter [63:0] VARIANT = ""      // "B": no delay between the outputs
) (
    input  wire         clki,
    input  wire         sdi,
    input  wire         rst,
    input  wire [11:0]  led_open,
    input  wire         temp_warn,
    input  wire         temp_error,
    output wire         clko,
    output wire         sdo,
    output wire         irq,
    output wire [11:0]  out,
    output wire [71:0]  dc,
    output wire [151:0] registers  // the command, and then the greyscale
);

    localparam MIN = CORNER == "min";
    localparam MAX = CORNER == "max";

    generate
        if (!MIN && !MAX && CORNER != "typ") begin : bad_corner
            as1122_sim_needs_a_CORNER_of_min_typ_or_max stop ();
        end
        if (VARIANT != "" && VARIANT != "B") begin : bad_variant
            as1122_sim_needs_a_VARIANT_that_is_empty_or_B stop ();
        end
    endgenerate

    // Datasheet figure 20.
    localparam real PERIOD_NS  = MIN ? 125.0     : MAX ? 83.333   : 100.0;      // 1 / fOSC
    localparam real CAPTURE_NS = MIN ? 1500.0    : MAX ? 2850.0   : 1800.0;     // tCAPT
    localparam real RISING_NS  = MIN ? 2.0       : MAX ? 8.0      : 3.5;        // tPD_rising
    localparam real HIGH_NS    = MIN ? 70.0      : MAX ? 130.0    : 100.0;      // tH_CLKO
    localparam real SDO_NS     = MIN ? 0.8       : MAX ? 3.0      : 1.5;        // tPD_SDO
    // Datasheet figure 19, tD. Assumed: it lies between each output and the next.
    localparam integer STAGGER_NS = VARIANT == "B" ? 0 : 25;

    wire        clki_high;
    wire        sdi_high = sdi === 1'b1;
    wire        rst_high = rst === 1'b1;
    wire [13:0] faults;

    led_edge_pin clock_pin (.pin(clki), .level(clki_high));
    led_level_pins #(.WIDTH(14)) fault_pins (
        .pins({temp_error, temp_warn, led_open}), .levels(faults)
    );

    // SDI gets the clock's delay, both on its way into the chip and when it passes through to SDO.
    wire sdi_late;
    led_transport_delay #(.DELAY_NS(RISING_NS)) through (.d(sdi_high), .q(sdi_late));

    wire [13:0] faults_held;
    wire [11:0] light, steady_light;
    wire        silent, clk, tick, latch, restart, running, rst_held, unused_in_reset;
    wire        identifier_off, identifier_off_held, sdo_follows, sdo_bit, interrupt;

    as1122_sim_clki #(.RISING_NS(RISING_NS), .HIGH_NS(HIGH_NS), .CAPTURE_NS(CAPTURE_NS)) timers (
        .clki(clki_high), .rst(rst_high), .clko(clko), .silent(silent)
    );

    as1122_sim_events #(.PERIOD_NS(PERIOD_NS), .WIDTH(16), .INIT(16'h8000)) events (
        .silent(silent), .inputs({identifier_off, rst_high, faults}),
        .restart(restart), .running(running), .light(light),
        .clk(clk), .tick(tick), .latch(latch),
        .held({identifier_off_held, rst_held, faults_held}), .steady_light(steady_light)
    );

    as1122_core #(.BY_SLOT(1)) core (
        .serial_clk(clko), .clko(clko), .sdi(sdi_late),
        .sdo_follows(sdo_follows), .sdo_bit(sdo_bit), .identifier_off(identifier_off),
        .clk(clk), .identifier_off_synced(identifier_off_held),
        .rst(rst_held), .latch(latch), .tick(tick),
        .led_open(faults_held[11:0]), .temp_warn(faults_held[12]), .temp_error(faults_held[13]),
        .in_reset(unused_in_reset), .restart(restart), .running(running),
        .light(light), .dc(dc), .interrupt(interrupt)
    );

    assign registers = {core.registers.command, core.gs};
    assign irq       = interrupt ? 1'b0 : 1'bz;

    // SDO shows the chip's own bit in a data section or a status read, and otherwise follows SDI.
    wire own_late, bit_late;

    led_transport_delay #(.DELAY_NS(SDO_NS), .WIDTH(2)) source (
        .d({!sdo_follows, sdo_bit}), .q({own_late, bit_late})
    );
    assign sdo = own_late ? bit_late : sdi_late;

    genvar n;
    generate
        for (n = 0; n < 12; n = n + 1) begin : channel
            led_transport_delay #(.DELAY_NS(n * STAGGER_NS)) stagger (
                .d(steady_light[n]), .q(out[n])
            );
        end
    endgenerate

endmodule

`default_nettype wire
