// A plain Verilog bench around one AS1121. Put your controller in place of the two loops.
`timescale 1ns / 1ps
`default_nettype none

module bench;
    parameter FAULTY = 0;  // 1: the host changes its data as the clock rises

    reg clk = 0, sdi = 0, ld = 0, oen = 1, gsclk = 0;

    as1121_chain #(.DEVICES(1), .CHECK("fatal")) leds (
        .clk(clk), .sdi(sdi), .mode(1'b0), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(1'b0)
    );

    reg [191:0] ramp;
    integer n;

    initial begin
        $dumpfile("bench.vcd");
        $dumpvars(1, leds);
        for (n = 0; n < 16; n = n + 1) ramp[12*n +: 12] = 12'd273 * n[11:0];

        for (n = 191; n >= 0; n = n - 1) begin
            if (FAULTY == 0) sdi = ramp[n];
            #50 {clk, sdi} = {1'b1, ramp[n]};
            #50 clk = 0;
        end
        #50 ld = 1;
        #50 ld = 0;

        leds.check.mark;
        #100 oen = 0;
        repeat (2 * 4096) #100 gsclk = !gsclk;
        #100 oen = 1;

        if (leds.check.on_time(0, 15) != 4095 * 200) $fatal(1, "OUT15 was not lit for 4095 clocks.");
        leds.check.verdict;
        $finish;
    end
endmodule

`default_nettype wire
