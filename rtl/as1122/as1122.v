// AS1122 12-channel LED driver, synthesizable. clk_ref stands in for the chip's analog timers.
//
// docs/rtl.md describes the ports, and docs/timing.md every edge.
//
// These signals cross between clocks. docs/rtl.md explains the three kinds of crossing.
//   - CLKI's edges, from clki to clk_ref: synchronised. Each edge is a toggle, so no pulse is too
//     short.
//   - RST, faults, identifier bit 3, from the pins and clki to clk_ref: synchronised. Independent bits.
//   - Frame data and length, from clki to clk_ref: at rest. Read after CLKI has been still for
//     tCAPT.
//   - Status word, read mode, end of frame, from clk_ref to clki and clko: at rest. They change at
//     the latch, and a host waits 2.85 us.
//   - The next SDO bit, from clki to clko: at rest. CLKO falls 70 to 130 ns into a period of 200 ns
//     or more.
//   - Reset of the serial port, from clk_ref to clki and clko: unsynchronised. An asynchronous
//     clear. A clock at the instant that RST acts or ends may or may not count, in a frame that RST
//     has already cut.

`timescale 1ns/1ps
`default_nettype none

module as1122 #(
    parameter integer CLK_REF_HZ = 100_000_000,
    parameter [63:0]  VARIANT    = ""  // "B": no delay between the outputs
) (
    input  wire        clk_ref,
    input  wire        clki,
    input  wire        sdi,
    input  wire        rst,
    input  wire [11:0] led_open,    // the LED on OUTn is open
    input  wire        temp_warn,   // the die is above 125 C
    input  wire        temp_error,  // the die is above 150 C
    output wire        clko,
    output wire        sdo,
    output wire        irq,         // open drain
    output wire [11:0] out,         // 1 while OUTn sinks current
    output wire [71:0] dc           // OUTn's dot correction is dc[6*n +: 6]
);

    generate
        if (VARIANT != "" && VARIANT != "B") begin : bad_variant
            as1122_needs_a_VARIANT_that_is_empty_or_B stop ();
        end
    endgenerate

    // Datasheet figure 19, tD. Assumed: it lies between each output and the next.
    localparam integer STAGGER_NS = VARIANT == "B" ? 0 : 25;

    wire [11:0] led_open_synced, light;
    wire        rst_synced, temp_warn_synced, temp_error_synced;
    wire        identifier_off, identifier_off_synced;
    wire        sdo_follows, sdo_bit, latch, tick, restart, interrupt, unused_running;
    /* verilator lint_off SYNCASYNCNET */  // it clears the serial port, but lets a CLKO pulse finish
    wire        in_reset;
    /* verilator lint_on SYNCASYNCNET */

    led_sync #(.WIDTH(16), .INIT(16'h8000)) inputs (
        .clk(clk_ref),
        .d({identifier_off, rst, temp_error, temp_warn, led_open}),
        .q({identifier_off_synced, rst_synced, temp_error_synced, temp_warn_synced, led_open_synced})
    );

    as1122_timers #(.CLK_REF_HZ(CLK_REF_HZ)) timers (
        .clk_ref(clk_ref), .clki(clki), .in_reset(in_reset), .restart(restart),
        .clko(clko), .latch(latch), .tick(tick)
    );

    as1122_core core (
        .serial_clk(clki), .clko(clko), .sdi(sdi),
        .sdo_follows(sdo_follows), .sdo_bit(sdo_bit), .identifier_off(identifier_off),
        .clk(clk_ref), .identifier_off_synced(identifier_off_synced),
        .rst(rst_synced), .latch(latch), .tick(tick),
        .led_open(led_open_synced), .temp_warn(temp_warn_synced), .temp_error(temp_error_synced),
        .in_reset(in_reset), .restart(restart), .running(unused_running),
        .light(light), .dc(dc), .interrupt(interrupt)
    );

    assign sdo = sdo_follows ? sdi : sdo_bit;
    assign irq = interrupt ? 1'b0 : 1'bz;

    reg [11:0] steady_light = 12'd0;
    always @(posedge clk_ref) steady_light <= light;

    genvar n;
    generate
        for (n = 0; n < 12; n = n + 1) begin : channel
            led_delay_line #(.DELAY_NS(n * STAGGER_NS), .CLK_REF_HZ(CLK_REF_HZ)) stagger (
                .clk_ref(clk_ref), .d(steady_light[n]), .q(out[n])
            );
        end
    endgenerate

endmodule

`default_nettype wire
