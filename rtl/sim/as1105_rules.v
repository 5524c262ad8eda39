// Internal, simulation only: holds a host against the datasheet of the AS1105, MAX7219 or MAX7221.

`timescale 1ns/1ps
`default_nettype none

module as1105_rules #(
    parameter [0:0]   FATAL   = 1'b0,
    parameter integer PART    = 1105,
    parameter integer DEVICES = 1,
    parameter [0:0]   LONE    = 1'b0  // one chip, in a chain of any length
) (
    input wire clk,
    input wire din,
    input wire load
);

    localparam [0:0]   HAS_CS = PART == 7221;
    localparam integer CLK = 0, LOAD = 2;
    localparam [63:0]  CLK_NAME = "CLK", DIN_NAME = "DIN", LOAD_NAME = HAS_CS ? "CS" : "LOAD";
    localparam integer WORD_BITS = 16;
    localparam real    HALF_PS   = 0.0005;

    // "Electrical Characteristics". tDH and tCSH are 0, which no order of edges can break: a LOAD
    // ahead of its last clock breaks tLDCK, and leaves the frame short.
    localparam real LOAD_TO_CLOCK_NS = 50.0;  // tLDCK
    localparam real CS_TO_CLOCK_NS   = 25.0;  // tCSS
    localparam real LOAD_HIGH_NS     = 50.0;  // tCSW

    led_host_pins #(
        .FATAL(FATAL), .PINS(3), .NAMES({320'd0, LOAD_NAME, DIN_NAME, CLK_NAME}), .HAS_CS(HAS_CS),
        .SHARES_BUS(!HAS_CS),
        .PERIOD("tCP"), .PERIOD_NS(100.0), .HIGH("tCH"), .LOW("tCL"), .PHASE_NS(50.0),
        .SETUP("tDS"), .SETUP_NS(25.0), .HOLD("tDH"), .HOLD_NS(0.0)
    ) host (
        .pins({load, din, clk})
    );

    led_latched_frame #(.DEVICES(DEVICES), .LONE(LONE)) frame ();

    wire has_picture = frame.latches != 0;

    real load_rose_ns = -1.0e30;
    real load_fell_ns = -1.0e30;

    /* verilator lint_off INFINITELOOP */  // 5.006 does not see that `next` waits
    initial begin
        host.await_first_levels;
        forever begin
            host.next(frame.plain_clocks(frame.bits), frame.longest_wait_ns + HALF_PS, 1'b0);
            host.take_passed_clocks(frame.bits);
            if (host.clocked) begin
                if (frame.bits == 0) check_first_clock;
                frame.count_clock(host.period_ns);
            end
            if (host.control) host.check_first_latch(frame.bits);
            if (host.changed[LOAD]) begin
                if (host.level[LOAD]) load_rose;
                else                  load_fell;
            end
        end
    end
    /* verilator lint_on INFINITELOOP */

    task check_first_clock;
        if (HAS_CS) host.findings.check_setup("tCSS", LOAD, "fell", CLK, load_fell_ns, CS_TO_CLOCK_NS);
        else        host.findings.check_setup("tLDCK", LOAD, "rose", CLK, load_rose_ns, LOAD_TO_CLOCK_NS);
    endtask

    task load_rose;
        begin
            load_rose_ns = host.now_ns;
            frame.set_foreign_bits(WORD_BITS);
            host.findings.settle_held(frame.began_high);
            host.end_frame;
            frame.judge(frame.bits - frame.foreign, WORD_BITS, host.now_ns);
            // Working drivers of the Maxim chips raise the pin to its idle level before any clock.
            if (PART == 1105 || frame.bits != 0 || frame.latches != 0) report_frame;
            frame.start_over(host.now_ns - host.rose_ns);
        end
    endtask

    task load_fell;
        begin
            load_fell_ns = host.now_ns;
            host.latch_fell;
            host.findings.check_width(1'b1, "tCSW", LOAD, "high", load_rose_ns, LOAD_HIGH_NS);
            if (HAS_CS && host.changed[CLK] && host.level[CLK]) check_first_clock;
            frame.latch_fell(host.clocked);
        end
    endtask

    task report_frame;
        if (frame.rule != 0) begin
            host.findings.message = frame.text;
            host.findings.report(frame.is_error, frame.rule, frame.found_ns);
        end
    endtask

    task finish;
        begin
            host.take_passed_clocks(frame.bits);
            host.check_driven;
            host.findings.settle_held(frame.began_high);
            frame.judge_unlatched(host.level[LOAD], 0, WORD_BITS, host.now_ns, host.rose_ns, host.period_ns);
            report_frame;
        end
    endtask

endmodule

`default_nettype wire
