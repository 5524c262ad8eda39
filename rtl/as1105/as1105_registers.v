// Internal: the digit and control registers (AS1105 Table 5, MAX7219 Table 2).

`timescale 1ns/1ps
`default_nettype none

module as1105_registers #(
    parameter [0:0]   AS1105 = 1'b1,  // only it has register 0xE, and clears its digits at power-up
    parameter integer DIGITS = 4
) (
    input  wire                clk,
    input  wire                write,
    input  wire [11:0]         word,
    output reg  [8*DIGITS-1:0] digits         = {DIGITS{AS1105 ? 8'h00 : 8'h55}},  // digit n: [8*n +: 8]
    output reg  [DIGITS-1:0]   decode_mode    = {DIGITS{1'b0}},
    output reg  [3:0]          intensity      = 4'd0,
    output reg  [2:0]          scan_limit     = 3'd0,
    output reg                 shutdown       = 1'b1,
    output reg                 display_test   = 1'b0,
    output reg                 external_clock = 1'b0
);

    localparam [3:0] DIGIT_0         = 4'h1,
                     DECODE_MODE     = 4'h9,
                     INTENSITY       = 4'hA,
                     SCAN_LIMIT      = 4'hB,
                     SHUTDOWN        = 4'hC,
                     RESET_AND_CLOCK = 4'hE,
                     DISPLAY_TEST    = 4'hF;

    wire [3:0] address = word[11:8];
    wire [7:0] data    = word[7:0];

    reg     in_reset = 1'b0;
    integer n;

    /* verilator lint_off UNUSEDSIGNAL */  // for a bench to read: address a is by_address[8*a +: 8]
    wire [127:0] by_address = {
        {7'd0, display_test}, {6'd0, in_reset, external_clock}, 8'd0, {7'd0, !shutdown},
        {5'd0, scan_limit}, {4'd0, intensity}, {{8-DIGITS{1'b0}}, decode_mode},
        {{64-8*DIGITS{1'b0}}, digits}, 8'd0
    };
    /* verilator lint_on UNUSEDSIGNAL */

    always @(posedge clk) begin
        if (AS1105 && write && address == RESET_AND_CLOCK) begin
            {in_reset, external_clock} <= data[1:0];
            if (data[1]) begin
                digits       <= {8*DIGITS{1'b0}};
                decode_mode  <= {DIGITS{1'b0}};
                intensity    <= 4'd0;
                scan_limit   <= 3'd0;
                shutdown     <= 1'b1;
                display_test <= 1'b0;
            end
        end else if (write && !in_reset) begin  // assumed: the defaults hold while the bit is set
            for (n = 0; n < DIGITS; n = n + 1) begin
                if (address == DIGIT_0 + n[3:0]) digits[8*n +: 8] <= data;
            end
            case (address)
                DECODE_MODE:  decode_mode  <= data[DIGITS-1:0];
                INTENSITY:    intensity    <= data[3:0];
                SCAN_LIMIT:   scan_limit   <= data[2:0];
                SHUTDOWN:     shutdown     <= !data[0];
                DISPLAY_TEST: display_test <= data[0];
                default:      ;  // a digit or the no-op; assumed: the unlisted addresses do nothing
            endcase
        end
    end

endmodule

`default_nettype wire
