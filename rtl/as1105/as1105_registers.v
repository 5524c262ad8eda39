// Internal: the AS1105's digit and control registers (Table 5).

`timescale 1ns/1ps
`default_nettype none

module as1105_registers (
    input  wire        clk,
    input  wire        write,
    input  wire [11:0] word,
    output reg  [31:0] digits         = 32'd0,  // digit n is digits[8*n +: 8]
    output reg  [3:0]  decode_mode    = 4'd0,
    output reg  [3:0]  intensity      = 4'd0,
    output reg  [2:0]  scan_limit     = 3'd0,
    output reg         shutdown       = 1'b1,
    output reg         display_test   = 1'b0,
    output reg         external_clock = 1'b0
);

    localparam [3:0] DIGIT_0         = 4'h1,
                     DIGIT_1         = 4'h2,
                     DIGIT_2         = 4'h3,
                     DIGIT_3         = 4'h4,
                     DECODE_MODE     = 4'h9,
                     INTENSITY       = 4'hA,
                     SCAN_LIMIT      = 4'hB,
                     SHUTDOWN        = 4'hC,
                     RESET_AND_CLOCK = 4'hE,
                     DISPLAY_TEST    = 4'hF;

    wire [3:0] address = word[11:8];
    wire [7:0] data    = word[7:0];

    reg in_reset = 1'b0;

    always @(posedge clk) begin
        if (write && address == RESET_AND_CLOCK) begin
            {in_reset, external_clock} <= data[1:0];
            if (data[1]) begin
                digits       <= 32'd0;
                decode_mode  <= 4'd0;
                intensity    <= 4'd0;
                scan_limit   <= 3'd0;
                shutdown     <= 1'b1;
                display_test <= 1'b0;
            end
        end else if (write && !in_reset) begin  // assumed: the defaults hold while the bit is set
            case (address)
                DIGIT_0:      digits[7:0]   <= data;
                DIGIT_1:      digits[15:8]  <= data;
                DIGIT_2:      digits[23:16] <= data;
                DIGIT_3:      digits[31:24] <= data;
                DECODE_MODE:  decode_mode   <= data[3:0];
                INTENSITY:    intensity     <= data[3:0];
                SCAN_LIMIT:   scan_limit    <= data[2:0];
                SHUTDOWN:     shutdown      <= !data[0];
                DISPLAY_TEST: display_test  <= data[0];
                default:      ;  // the no-op; assumed: the unlisted addresses too
            endcase
        end
    end

endmodule

`default_nettype wire
