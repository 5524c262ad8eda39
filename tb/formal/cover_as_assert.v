// A Yosys techmap rule. A trace that breaks the new assertion reaches the cover.
module \$cover (input A, input EN);
    \$assert _TECHMAP_REPLACE_ (.A(!A), .EN(EN));
endmodule
