// AS1122 12-channel LED driver. Simulation only: it makes its own time and needs no reset.
//
// An input that is X or Z reads as low, so RST and the fault inputs may be left open.
// docs/timing.md gives the instant of every edge.
//
// The instance `check` judges the host, and measures the light: see docs/verilog-bench.md.

`timescale 1ns/1ps
`default_nettype none

module as1122_sim #(
    parameter [63:0] CORNER  = "typ",    // the column of the timing table: "min", "typ" or "max"
    parameter [63:0] VARIANT = "",       // "B": no delay between the outputs
    parameter [63:0] CHECK   = "report"  // or "fatal", or "off"
) (
    input  wire        clki,
    input  wire        sdi,
    input  wire        rst,
    input  wire [11:0] led_open,    // the LED on OUTn is open
    input  wire        temp_warn,   // the die is above 125 C
    input  wire        temp_error,  // the die is above 150 C
    output wire        clko,
    output wire        sdo,
    output wire        irq,         // open drain
    output wire [11:0] out,         // 1 while OUTn sinks current
    output wire [71:0] dc           // OUTn's dot correction is dc[6*n +: 6]
);

    wire [151:0] registers;

    as1122_device_sim #(.CORNER(CORNER), .VARIANT(VARIANT)) device (
        .clki(clki), .sdi(sdi), .rst(rst), .led_open(led_open), .temp_warn(temp_warn), .temp_error(temp_error),
        .clko(clko), .sdo(sdo), .irq(irq), .out(out), .dc(dc), .registers(registers)
    );

    led_check #(.CHECK(CHECK), .PART(1122), .LONE(1'b1)) check (
        .clk(clki), .sdi(sdi), .ld(1'b0), .mode(1'b0), .oen(1'b0), .gsclk(1'b0), .pd(rst),
        .test(1'b0), .dig(1'b0), .out(out), .dc(dc), .registers(registers)
    );

endmodule

`default_nettype wire
