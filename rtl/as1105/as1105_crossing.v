// Internal: carries writes and CLK edges into the clk_ref domain.
//
// The shift register cannot be copied by LOAD, which may rise with the last CLK (tCSH is 0), nor
// later by clk_ref, as the next frame may begin 50 ns on (tLDCK). So CLK keeps a running copy in one
// of two slots, and LOAD only swaps them. The slot left behind then rests until the next LOAD.

`timescale 1ns/1ps
`default_nettype none

module as1105_crossing (
    input  wire        clk,
    input  wire        selected,   // low: CLK shifts nothing
    input  wire        load,
    input  wire [11:0] next_word,  // what the shift register holds after this rising CLK
    input  wire        clk_ref,
    output wire        write,      // acts at the third clk_ref after LOAD rose
    output wire [11:0] word,
    output wire        clk_rose    // likewise for CLK
);

    reg side = 1'b0;  // the slot that CLK fills

    always @(posedge load) side <= !side;

    // A slot holds a new word while its bits in `filled` and `emptied` differ.
    reg [11:0] slot_0     = 12'd0;
    reg [11:0] slot_1     = 12'd0;
    reg [1:0]  filled     = 2'b00;
    reg [1:0]  emptied    = 2'b00;
    reg        clk_toggle = 1'b0;

    always @(posedge clk) begin
        if (selected && side)  {filled[1], slot_1} <= {!emptied[1], next_word};
        if (selected && !side) {filled[0], slot_0} <= {!emptied[0], next_word};
        clk_toggle <= !clk_toggle;
    end

    wire side_now, clk_toggle_now;
    reg  side_before       = 1'b0;
    reg  clk_toggle_before = 1'b0;

    led_sync #(.WIDTH(2)) sync (.clk(clk_ref), .d({side, clk_toggle}), .q({side_now, clk_toggle_now}));

    // The slot is read one period ahead of the write, which takes it off the registers' timing path.
    // It has been at rest for a period by then; what is read at other times goes unused.
    reg [11:0] slot_word   = 12'd0;
    reg        slot_filled = 1'b0;

    wire swapped = side_now != side_before;

    always @(posedge clk_ref) begin
        side_before       <= side_now;
        clk_toggle_before <= clk_toggle_now;
        {slot_filled, slot_word} <= side_now ? {filled[1], slot_1} : {filled[0], slot_0};
        if (swapped) emptied[side_before] <= slot_filled;
    end

    // A LOAD with no CLK since the last one would repeat that write, which changes nothing.
    assign write    = swapped && slot_filled != emptied[side_before];
    assign word     = slot_word;
    assign clk_rose = clk_toggle_now != clk_toggle_before;

endmodule

`default_nettype wire
