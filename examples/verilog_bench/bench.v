// A plain Verilog bench around one AS1121: it writes a ramp and times every output.
// Put your controller in place of the two tasks.
`timescale 1ns / 1ps
`default_nettype none

module bench;
    localparam GSCLK_NS = 200;

    reg clk = 0, sdi = 0, ld = 0, oen = 1, gsclk = 0;
    wire [15:0] out;

    // The fault inputs may be left open. No reset or reference clock is needed.
    as1121_sim chip (
        .clk(clk), .sdi(sdi), .mode(1'b0), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(1'b0), .out(out)
    );

    function [11:0] greyscale(input integer channel);
        greyscale = 273 * channel;
    endfunction

    task write_greyscale;
        integer channel, position;
        reg [11:0] value;
        begin
            for (channel = 15; channel >= 0; channel = channel - 1) begin
                value = greyscale(channel);
                for (position = 11; position >= 0; position = position - 1) begin
                    sdi = value[position];
                    #50 clk = 1;
                    #50 clk = 0;
                end
            end
            #50 ld = 1;
            #50 ld = 0;
        end
    endtask

    task run_cycle;
        begin
            #100 oen = 0;
            repeat (4096) begin
                #(GSCLK_NS / 2) gsclk = 1;
                #(GSCLK_NS / 2) gsclk = 0;
            end
            #100 oen = 1;
        end
    endtask

    // out[n] is 1 while OUTn sinks current.
    time lit_ns[0:15];
    genvar n;
    generate
        for (n = 0; n < 16; n = n + 1) begin : meter
            time since;
            initial begin
                lit_ns[n] = 0;
                forever begin
                    wait (out[n] === 1'b1) since = $time;
                    wait (out[n] !== 1'b1) lit_ns[n] = lit_ns[n] + $time - since;
                end
            end
        end
    endgenerate

    integer led;
    initial begin
        $dumpfile("bench.vcd");
        $dumpvars(1, chip);
        #100 write_greyscale;
        run_cycle;
        #1000;
        for (led = 0; led < 16; led = led + 1)
            if (lit_ns[led] !== greyscale(led) * GSCLK_NS)
                $fatal(1, "OUT%0d was lit for %0d ns, not %0d.",
                       led, lit_ns[led], greyscale(led) * GSCLK_NS);
        $display("All 16 outputs were lit for as long as their greyscale asks.");
        $finish;
    end
endmodule

`default_nettype wire
