// Each output of an AS1121 or AS1112 is off whenever OEN was high, that output's delay ago.
//
// Every pin and clk_ref are free, and unrelated to each other.
`default_nettype none

module as1121_oen_proof #(
    parameter AS1112 = 0
) (
    input wire        clk_ref,
    input wire        clk,
    input wire        sdi,
    input wire        mode,
    input wire        ld,
    input wire        oen,
    input wire        gsclk,
    input wire        pd,
    input wire        test,
    input wire [15:0] led_open,
    input wire [15:0] led_short,
    input wire        temp_warn,
    input wire        temp_error
);
    wire [15:0] out;

    if (AS1112) as1112 dut (.*, .sdo(), .xerr(), .dc());
    else        as1121 dut (.*, .sdo(), .xerr(), .dc());

    // OEN at each of the latest edges of clk_ref, which is at its default of 100 MHz.
    reg  [44:0] history  = {45{1'b1}};
    wire [45:0] oen_late = {history, oen};

    always @(posedge clk_ref) history <= oen_late[44:0];

    wire [15:0] due_off;

    for (genvar n = 0; n < 16; n++) begin : channel
        localparam DELAY_NS = AS1112 ? 30 * n : 25 * (n / 4);
        assign due_off[n] = oen_late[(DELAY_NS + 5) / 10];
    end

    always @* begin
        off_while_oen_high: assert ((out & due_off) == 0);
        last_output_lights: cover (out[15]);
    end
endmodule
