// Internal: the serial port of the AS1121 and AS1112, with the registers that LD loads.
//
// CLK and LD each clock registers of their own. The datasheet keeps their rising edges 12 ns apart
// (tSU1, tH1), so each side reads the other while it is at rest.

`timescale 1ns/1ps
`default_nettype none

module as1121_serial (
    input  wire         enable,  // low: CLK and LD are ignored
    input  wire         clk,
    input  wire         sdi,
    input  wire         mode,    // 0: greyscale, 1: dot correction
    input  wire         ld,
    input  wire [15:0]  open_flags,
    input  wire [15:0]  short_flags,
    input  wire         warn_flag,
    input  wire         error_flag,
    output wire         sdo,
    output reg  [191:0] gs = {16{12'd4095}},  // power-up values: "Setting Dot Correction"
    output reg  [95:0]  dc = {16{6'd63}}
);

    // A greyscale latch replaces the input register with the status word. A flip-flop has only one
    // clock, so the word waits in `status` and stands in for `shifted` until the next CLK.
    reg [191:0] shifted        = 192'd0;
    reg [191:0] status         = 192'd0;
    reg         status_offered = 1'b0;
    reg         status_taken   = 1'b0;

    // Assumed: one register, all of which shifts in both modes; MODE only moves the tap.
    wire [191:0] input_register = status_offered != status_taken ? status : shifted;
    assign sdo = mode ? input_register[95] : input_register[191];

    always @(posedge clk) begin
        if (enable) begin
            shifted      <= {input_register[190:0], sdi};
            status_taken <= status_offered;
        end
    end

    always @(posedge ld) begin
        if (enable && mode) dc <= input_register[95:0];
        if (enable && !mode) begin
            gs             <= input_register;
            status_offered <= !status_taken;
            // "Status Information Data"; reserved bits read 0.
            status <= {open_flags, error_flag, warn_flag, 6'd0, dc, 40'd0, open_flags, short_flags};
        end
    end

endmodule

`default_nettype wire
