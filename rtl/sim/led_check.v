// Internal, simulation only: the instance `check` of every <chip>_sim and <chip>_chain. It has all
// that a bench may read or call, as docs/verilog-bench.md lists it.
//
// Its ports have the AS1121's names, and a chip ties off those that it lacks.

`timescale 1ns/1ps
`default_nettype none

module led_check #(
    parameter [63:0]  CHECK   = "report",
    parameter integer PART    = 1121,
    parameter [63:0]  VARIANT = "",
    parameter integer DEVICES = 1,
    parameter [0:0]   LONE    = 1'b0,  // one chip, in a chain of any length
    // The widths of one device's ports follow from PART.
    parameter integer ROWS          = PART == 1105 ? 4 : PART == 7219 || PART == 7221 ? 8 : 1,
    parameter integer COLUMNS       = ROWS > 1 ? 8 : PART == 1122 ? 12 : 16,
    parameter integer REGISTER_BITS = ROWS > 1 ? 128 : PART == 1122 ? 152 : 192
) (
    /* verilator lint_off UNUSEDSIGNAL */  // with the checks off
    input wire                             clk,
    input wire                             sdi,
    input wire                             ld,
    input wire                             mode,
    input wire                             oen,
    input wire                             gsclk,
    input wire                             pd,   // or the AS1122's RST
    input wire                             test,
    input wire [ROWS*DEVICES-1:0]          dig,
    input wire [COLUMNS*DEVICES-1:0]       out,  // or a digit chip's SEG
    /* verilator lint_on UNUSEDSIGNAL */
    input wire [6*COLUMNS*DEVICES-1:0]     dc,
    // Each device's greyscale, below an AS1122's command; or a digit chip's 16 addresses.
    input wire [REGISTER_BITS*DEVICES-1:0] registers
);

    localparam [0:0]   ON         = CHECK != "off";
    localparam [0:0]   HAS_DIGITS = ROWS > 1;
    localparam integer LEDS       = ROWS * COLUMNS;

    /* verilator lint_off UNUSEDSIGNAL */  // for a bench to read
    wire signed [31:0] errors, warnings;
    /* verilator lint_on UNUSEDSIGNAL */

    // Findings name the user's own instance, whose path is this one's less ".check".
    reg [8*300-1:0] path;

    initial begin
        $sformat(path, "%m");
        path = path >> 8 * 6;
    end

    generate
        if (CHECK != "report" && CHECK != "fatal" && CHECK != "off") begin : bad_check
            this_chip_needs_a_CHECK_of_report_fatal_or_off stop ();
        end

        if (ON) begin : chosen
            led_verdict #(
                .FATAL(CHECK == "fatal"), .PART(PART), .VARIANT(VARIANT), .DEVICES(DEVICES), .LONE(LONE),
                .ROWS(ROWS), .COLUMNS(COLUMNS), .REGISTER_BITS(REGISTER_BITS)
            ) judge (
                .clk(clk), .sdi(sdi), .ld(ld), .mode(mode), .oen(oen), .gsclk(gsclk), .pd(pd), .test(test),
                .dig(dig), .out(out), .dc(dc), .registers(registers), .path(path),
                .errors(errors), .warnings(warnings)
            );
        end else begin : chosen
            led_no_verdict judge (.path(path), .errors(errors), .warnings(warnings));
        end
    endgenerate

    task waive(input [8*32-1:0] rule);
        chosen.judge.waive(rule);
    endtask

    task print_at_most(input integer findings);
        chosen.judge.print_at_most(findings);
    endtask

    function integer count(input [8*32-1:0] rule);
        count = chosen.judge.count(rule);
    endfunction

    // Returns device x `per_device` + n. A bench that asks for what does not exist would compare
    // with X, and might pass by that, so it is stopped.
    function integer place(input integer device, input integer n, input integer per_device);
        begin
            if (!ON) $fatal(1, "%0s has CHECK = \"off\", so it keeps no registers or light to read.", path);
            if (per_device == 0) $fatal(1, "%0s has no such register.", path);
            if ((device >= 0 && device < DEVICES && n >= 0 && n < per_device) !== 1'b1)
                $fatal(1, "%0s has devices 0 to %0d, each with places 0 to %0d, and no (%0d, %0d).",
                       path, DEVICES - 1, per_device - 1, device, n);
            place = device * per_device + n;
        end
    endfunction

    function [11:0] greyscale(input integer device, input integer channel);
        integer index;
        begin
            index     = place(device, channel, HAS_DIGITS ? 0 : COLUMNS);
            greyscale = registers[REGISTER_BITS*(index / COLUMNS) + 12*channel +: 12];
        end
    endfunction

    function [5:0] dot_correction(input integer device, input integer channel);
        dot_correction = dc[6*place(device, channel, HAS_DIGITS ? 0 : COLUMNS) +: 6];
    endfunction

    function [7:0] command(input integer device);
        command = registers[REGISTER_BITS*(place(device, 0, PART == 1122 ? 1 : 0) + 1) - 8 +: 8];
    endfunction

    function [7:0] register(input integer device, input integer address);
        register = registers[8*place(device, address, HAS_DIGITS ? 16 : 0) +: 8];
    endfunction

    task mark;
        chosen.judge.mark;
    endtask

    function real on_time(input integer device, input integer led);
        on_time = chosen.judge.on_time(place(device, led, LEDS));
    endfunction

    function real light(input integer device, input integer led);
        light = chosen.judge.light(place(device, led, LEDS));
    endfunction

    task verdict;
        chosen.judge.verdict;
    endtask

endmodule

`default_nettype wire
