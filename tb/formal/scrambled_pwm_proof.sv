// led_scrambled_pwm lights every channel for exactly its value in each cycle, and a cycle cut off
// after any clock is within 32 clocks of its share.
//
// Assumed: gs changes only as a cycle begins. restart and advance are free.
`default_nettype none

module scrambled_pwm_proof (
    input wire         clk,
    input wire         any_restart,
    input wire         any_advance,
    input wire [143:0] any_gs
);
`ifdef DIRECTED  // only in the search for a cover or a planted bug, never in the proof
    wire restart = 1'b0, advance = 1'b1;
`else
    wire restart = any_restart, advance = any_advance;
`endif

    reg         started = 0;
    reg  [11:0] now     = 4095;  // the PWM clock that the outputs show
    reg  [143:0] held   = 0;
    wire        begins  = restart || (advance && now == 4095);
    wire [143:0] gs     = begins ? any_gs : held;
    wire [11:0] all_lit;

    led_scrambled_pwm dut (
        .clk(clk), .restart(restart), .advance(advance), .gs(gs), .lit(all_lit), .last()
    );

    (* anyconst *) wire [3:0] any_channel;
    wire [3:0]  channel = any_channel < 12 ? any_channel : 0;

    // A part-select would become a barrel shifter, which slows the solver down.
    function [11:0] of_channel(input [143:0] all, input integer width);
        of_channel = 0;
        for (integer n = 0; n < 12; n++)
            if (channel == n) of_channel = all >> n * width & (1 << width) - 1;
    endfunction

    wire [11:0] next_value = of_channel(any_gs, 12);
    wire        lit        = of_channel(all_lit, 1);

    reg [11:0] value      = 0;
    reg [12:0] lit_before = 0;

    always @(posedge clk) begin
        held <= gs;
        if (begins) begin
            started    <= 1;
            now        <= 0;
            value      <= next_value;
            lit_before <= 0;
        end else if (advance) begin
            now        <= now + 1;
            lit_before <= lit_before + lit;
        end
    end

    wire [6:0] slot = now[11:5], blocks = value[11:5];
    wire [4:0] step = now[4:0], rest = value[4:0];

    // The ideal on-time in 4096ths of a clock is value x (now + 1). With value = 32 blocks + rest
    // and now = 32 slot + step, it is three small products, which a SAT solver can follow.
    wire [13:0] blocks_by_slots = blocks * slot;
    wire [11:0] blocks_by_steps = blocks * step + blocks;
    wire [16:0] rest_by_clocks  = rest * now + rest;
    wire [24:0] share = {blocks_by_slots, 10'd0} + {blocks_by_steps, 5'd0} + rest_by_clocks;

    wire [12:0]        lit_clocks = lit_before + lit;
    wire signed [25:0] lag        = {1'b0, share} - {lit_clocks, 12'd0};

    always @* begin
        exact_on_time: assert (now != 4095 || lit_clocks == value);
        within_32_clocks: assert (-32 * 4096 <= lag && lag <= 32 * 4096);
        cycle_ends_with_light: cover (now == 4095 && lit_clocks > 2048);
        lags_by_31_clocks: cover (lag >= 31 * 4096);
    end

    // `make formal` connects each escaped name to the signal at that path.
    wire [11:0] \dut.upcoming ;
    wire        \dut.in_first_slot , \dut.opens_slot , \dut.last ;
    wire [6:0]
        \dut.channel[11].accumulator , \dut.channel[10].accumulator , \dut.channel[9].accumulator ,
        \dut.channel[8].accumulator , \dut.channel[7].accumulator , \dut.channel[6].accumulator ,
        \dut.channel[5].accumulator , \dut.channel[4].accumulator , \dut.channel[3].accumulator ,
        \dut.channel[2].accumulator , \dut.channel[1].accumulator , \dut.channel[0].accumulator ;
    wire [83:0] accumulators = {
        \dut.channel[11].accumulator , \dut.channel[10].accumulator , \dut.channel[9].accumulator ,
        \dut.channel[8].accumulator , \dut.channel[7].accumulator , \dut.channel[6].accumulator ,
        \dut.channel[5].accumulator , \dut.channel[4].accumulator , \dut.channel[3].accumulator ,
        \dut.channel[2].accumulator , \dut.channel[1].accumulator , \dut.channel[0].accumulator
    };

    wire [13:0] gathered = blocks_by_slots + blocks;
    wire [12:0] whole    = {blocks_by_slots[13:7], 5'd0};  // the lit clocks of earlier blocks

    always @* begin
        lemma_start:       assert (started || {now, value} == {12'd4095, 12'd0});
        lemma_value:       assert (value == of_channel(held, 12));
        lemma_upcoming:    assert (\dut.upcoming == now + 12'd1);
        lemma_last:        assert (\dut.last == (now == 4095));
        lemma_opens_slot:  assert (\dut.opens_slot == (step == 31));
        lemma_first_slot:  assert (\dut.in_first_slot == (now < 31 || !started));
        lemma_accumulator: assert (of_channel(accumulators, 7) == gathered[6:0]);
        lemma_lit:         assert (lit == (slot == 0 ? step < rest : gathered[6:0] < blocks));
        lemma_lit_before:  assert (lit_before == (slot == 0 ? (step < rest ? step : rest)
                                                            : rest + whole + (lit ? step : 5'd0)));
    end
endmodule
