// Internal, simulation only: how the AS1121's family reads inputs that are open or not yet driven.

`timescale 1ns/1ps
`default_nettype none

module as1121_pins #(
    parameter [0:0] LD_IS_A_LEVEL = 1'b0
) (
    input  wire        clk_pin,
    input  wire        sdi_pin,
    input  wire        mode_pin,
    input  wire        ld_pin,
    input  wire        oen_pin,
    input  wire        gsclk_pin,
    input  wire        pd_pin,
    input  wire [15:0] led_open_pin,
    input  wire [15:0] led_short_pin,
    input  wire        temp_warn_pin,
    input  wire        temp_error_pin,
    output wire        clk,
    output wire        sdi,
    output wire        mode,
    output wire        ld,
    output wire        oen,
    output wire        gsclk,
    output wire        pd,
    output wire [15:0] led_open,
    output wire [15:0] led_short,
    output wire        temp_warn,
    output wire        temp_error
);

    led_edge_pin clk_input   (.pin(clk_pin),   .level(clk));
    led_edge_pin gsclk_input (.pin(gsclk_pin), .level(gsclk));

    generate
        if (LD_IS_A_LEVEL) begin : level
            // The delay makes a first level of high into a rise that every process is in time to see.
            led_delta_delay #(.ROUNDS(1)) ld_input (.d(ld_pin === 1'b1), .q(ld));
        end else begin : edges
            led_edge_pin ld_input (.pin(ld_pin), .level(ld));
        end
    endgenerate

    led_level_pins #(.WIDTH(16)) open_inputs  (.pins(led_open_pin),  .levels(led_open));
    led_level_pins #(.WIDTH(16)) short_inputs (.pins(led_short_pin), .levels(led_short));

    assign sdi        = sdi_pin === 1'b1;
    assign mode       = mode_pin === 1'b1;
    assign pd         = pd_pin === 1'b1;
    assign temp_warn  = temp_warn_pin === 1'b1;
    assign temp_error = temp_error_pin === 1'b1;
    assign oen        = oen_pin !== 1'b0;  // dark until it is driven low

endmodule

`default_nettype wire
