// bar_graph, with a fault: it stands still for 1.2 us in every 40 us, as a controller does when it
// waits for a shared memory. Its data is right, and typical chips would even show it.
`timescale 1ns / 1ps
`default_nettype none

module faulty_bar_graph (
    input  wire       clk,
    input  wire       reset,
    input  wire [5:0] length,
    output wire       led_clki,
    output wire       led_sdi
);
    reg [10:0] count = 0;
    reg        stalled = 0;

    always @(negedge clk) begin
        count   <= reset || count == 1999 ? 0 : count + 1;
        stalled <= !reset && count >= 1940 && !led_clki;
    end

    bar_graph controller (
        .clk(clk && !stalled), .reset(reset), .length(length),
        .led_clki(led_clki), .led_sdi(led_sdi)
    );
endmodule

`default_nettype wire
