// led_classic_pwm lights every channel for exactly its value in clocks, and then stays dark.
//
// Assumed: gs changes only during clear. CLK and clear are free, and unrelated to each other.
`default_nettype none

module classic_pwm_proof (
    input wire         clk,
    input wire         any_clear,
    input wire [191:0] any_gs
);
`ifdef DIRECTED  // only in the search for a cover or a planted bug, never in the proof
    wire clear = 1'b0;
`else
    wire clear = any_clear;
`endif

    reg  [191:0] held;  // starts at any value
    wire [191:0] gs = clear ? any_gs : held;
    wire [15:0]  all_lit;

    always @($global_clock) held <= gs;

    led_classic_pwm dut (.clk(clk), .clear(clear), .gs(gs), .lit(all_lit));

    (* anyconst *) wire [3:0] channel;
    wire [11:0] value = gs[12*channel +: 12];
    wire        lit   = all_lit[channel];

    // A clock counts as lit if the channel is lit when the next one begins.
    reg [12:0] edges      = 0;  // stops at 4097, which ends the last clock
    reg [12:0] lit_clocks = 0;

    always @(posedge clk or posedge clear) begin
        if (clear) begin
            edges      <= 0;
            lit_clocks <= 0;
        end else begin
            edges      <= edges + (edges <= 4096);
            lit_clocks <= lit_clocks + lit;
        end
    end

    wire cycle_over = edges == 4097;

    always @* begin
        exact_on_time: assert (!cycle_over || (lit_clocks == value && !lit));
        cycle_ends_with_light: cover (cycle_over && lit_clocks > 2048);
    end

    // `make formal` connects each escaped name to the signal at that path.
    wire [11:0] \dut.count ;
    wire [12:0] clocks_over = edges - (edges != 0);

    always @* begin
        lemma_edges:      assert (edges <= 4097);
        lemma_count:      assert (\dut.count == (edges < 4095 ? edges : 4095));
        lemma_lit:        assert (lit == (edges != 0 && edges <= value));
        lemma_lit_clocks: assert (lit_clocks == (clocks_over < value ? clocks_over : value));
    end
endmodule
