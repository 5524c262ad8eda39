// Internal: the MAX7221's drivers, which are high impedance when off ("Pin Description").

`timescale 1ns/1ps
`default_nettype none

module max7221_drivers (
    input  wire [7:0] dig_level,
    input  wire [7:0] seg_level,
    output wire [7:0] dig,
    output wire [7:0] seg
);

    genvar n;
    generate
        for (n = 0; n < 8; n = n + 1) begin : pin
            assign dig[n] = dig_level[n] ? 1'bz : 1'b0;
            assign seg[n] = seg_level[n] ? 1'b1 : 1'bz;
        end
    endgenerate

endmodule

`default_nettype wire
