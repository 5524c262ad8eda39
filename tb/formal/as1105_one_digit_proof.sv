// The AS1105 never selects two digits at once.
//
// Every pin and clk_ref are free, and unrelated to each other.
`default_nettype none

module as1105_one_digit_proof (
    input wire clk_ref,
    input wire clk,
    input wire din,
    input wire any_load
);
    wire [3:0] dig;
    wire [3:0] selected = ~dig;
    reg  [3:0] seen = 0;

    always @(posedge clk_ref) seen <= seen | selected;

`ifdef DIRECTED  // only in the search for a cover or a planted bug, never in the proof
    wire load = any_load && seen == 0;  // keep the first setting that lights a digit
`else
    wire load = any_load;
`endif

    as1105 dut (.*, .dout(), .seg());

    always @* begin
        one_digit_at_most: assert ((selected & (selected - 4'd1)) == 0);
        every_digit_is_selected: cover (seen == 4'b1111);
    end
endmodule
