// Internal: the code B font (AS1105 Table 8, MAX7219 Table 5).

`timescale 1ns/1ps
`default_nettype none

module as1105_font (
    input  wire [3:0] code,
    output wire [6:0] segments  // A to G, from bit 6 down
);

    function [6:0] glyph(input [3:0] character);
        case (character)
            4'h0: glyph = 7'b1111110;
            4'h1: glyph = 7'b0110000;
            4'h2: glyph = 7'b1101101;
            4'h3: glyph = 7'b1111001;
            4'h4: glyph = 7'b0110011;
            4'h5: glyph = 7'b1011011;
            4'h6: glyph = 7'b1011111;
            4'h7: glyph = 7'b1110000;
            4'h8: glyph = 7'b1111111;
            4'h9: glyph = 7'b1111011;
            4'hA: glyph = 7'b0000001;  // -
            4'hB: glyph = 7'b1001111;  // E
            4'hC: glyph = 7'b0110111;  // H
            4'hD: glyph = 7'b0001110;  // L
            4'hE: glyph = 7'b1100111;  // P
            4'hF: glyph = 7'b0000000;  // blank
        endcase
    endfunction

    assign segments = glyph(code);

endmodule

`default_nettype wire
