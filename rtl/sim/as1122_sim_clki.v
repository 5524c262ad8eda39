// Internal, simulation only: the AS1122's timers on CLKI, for the CLKO pulse and for tCAPT.
//
// Each pin is judged a picosecond after it changes. That ignores a glitch of no width, and makes
// an edge too late for a timer that runs out in the same time step, in any order of events.

`timescale 1ns/1ps
`default_nettype none

module as1122_sim_clki #(
    parameter real RISING_NS  = 3.5,
    parameter real HIGH_NS    = 100.0,
    parameter real CAPTURE_NS = 1800.0
) (
    input  wire clki,
    input  wire rst,
    output reg  clko = 1'b0,
    output wire silent  // CLKI has been low for tCAPT
);

    localparam real PICOSECOND = 0.001;

    // Clocks are numbered, so that a timer can say which one it was started for.
    integer clocks      = 0;  // the number of the last clock that has risen
    integer passed_on   = 0;  // of the last that has reached CLKO
    integer fallen      = 0;  // of the last that has fallen
    integer timed       = 0;  // of the last for which the tCAPT timer was started
    integer quiet_after = 0;  // of the last for which that timer has run out
    real    capture_at  = 0.0;
    reg     rst_before  = 1'b0;

    /* verilator lint_off BLKSEQ */  // these are processes in time, not registers
    always begin
        wait (clki) #(PICOSECOND);
        if (clki) begin
            clocks = clocks + 1;
            passed_on <= #(RISING_NS - PICOSECOND) clocks;
            while (clki) wait (!clki) #(PICOSECOND);
            capture_at = $realtime + (CAPTURE_NS - PICOSECOND);
            fallen     = clocks;
        end
    end

    // A later clock only ever puts the latch off, so the wait need not be interrupted.
    always begin
        wait (timed != fallen) timed = fallen;
        /* verilator lint_off ZERODLY */  // capture_at lies ahead
        #(capture_at - $realtime) quiet_after <= timed;
        /* verilator lint_on ZERODLY */
    end

    always begin
        rst_before <= #(PICOSECOND) rst;
        @(rst);
    end

    // A clock that comes while CLKO is still high, far above 5 MHz, is lost.
    always begin
        @(passed_on);
        if (passed_on != 0 && !rst_before) begin
            clko = 1'b1;
            #(HIGH_NS) clko = 1'b0;
        end
    end
    /* verilator lint_on BLKSEQ */

    assign silent = quiet_after == clocks;

endmodule

`default_nettype wire
