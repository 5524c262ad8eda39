// Internal: all the logic that as1122 and as1122_sim share. They add time: the CLKO pulse, the
// latch after silence, the oscillator and the pin delays.

`timescale 1ns/1ps
`default_nettype none

module as1122_core #(
    parameter integer BY_SLOT = 0  // see led_scrambled_pwm
) (
    // The serial clock's side
    input  wire        serial_clk,
    input  wire        clko,
    input  wire        sdi,
    output wire        sdo_follows,
    output wire        sdo_bit,
    output wire        identifier_off,
    // The side of clk
    input  wire        clk,
    input  wire        identifier_off_synced,
    input  wire        rst,
    input  wire        latch,
    input  wire        tick,
    input  wire [11:0] led_open,
    input  wire        temp_warn,
    input  wire        temp_error,
    output wire        in_reset,
    output wire        restart,
    output wire        running,
    output wire [11:0] light,
    output wire [71:0] dc,
    output wire        interrupt
);

    wire [143:0] data, gs;
    wire [14:0]  status;
    wire [2:0]   complete;
    wire         frame_over, reading, gs_written, enabled, one_cycle, too_hot;

    as1122_serial serial (
        .clk(serial_clk), .clko(clko), .sdi(sdi),
        .in_reset(in_reset), .frame_over(frame_over), .reading(reading), .status(status),
        .data(data), .complete(complete), .identifier_off(identifier_off),
        .sdo_follows(sdo_follows), .sdo_bit(sdo_bit)
    );

    as1122_registers registers (
        .clk(clk), .rst(rst), .latch(latch),
        .led_open(led_open), .temp_warn(temp_warn), .temp_error(temp_error),
        .data(data), .complete(complete), .identifier_off(identifier_off_synced),
        .in_reset(in_reset), .frame_over(frame_over), .reading(reading), .status(status),
        .gs(gs), .gs_written(gs_written), .dc(dc),
        .enabled(enabled), .one_cycle(one_cycle), .too_hot(too_hot), .interrupt(interrupt)
    );

    as1122_light #(.BY_SLOT(BY_SLOT)) lighting (
        .clk(clk), .tick(tick), .gs(gs), .gs_written(gs_written),
        .enabled(enabled), .one_cycle(one_cycle), .too_hot(too_hot),
        .restart(restart), .running(running), .light(light)
    );

endmodule

`default_nettype wire
