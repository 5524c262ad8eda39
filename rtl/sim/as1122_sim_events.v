// Internal, simulation only: the AS1122's oscillator, and the clock of as1122_core.
//
// There is no free-running clock. clk pulses, in no time, when an input changes or the PWM is due
// to move on: 32 times in the first slot of a cycle, and once in each of the other 127. Events of
// one time step reach the core in a fixed order: the oscillator, the latch, the other inputs.

`timescale 1ns/1ps
`default_nettype none

module as1122_sim_events #(
    parameter real        PERIOD_NS = 100.0,
    parameter integer     WIDTH     = 1,
    parameter [WIDTH-1:0] INIT      = {WIDTH{1'b0}}
) (
    input  wire             silent,
    input  wire [WIDTH-1:0] inputs,
    input  wire             restart,
    input  wire             running,
    input  wire [11:0]      light,
    output reg              clk          = 1'b0,
    output reg              tick         = 1'b0,
    output reg              latch        = 1'b0,
    output reg  [WIDTH-1:0] held         = INIT,  // inputs, never changing at an edge of clk
    output reg  [11:0]      steady_light = 12'd0  // light, once the core has settled
);

    localparam integer SLOT_CLOCKS = 32;
    localparam integer STEPS       = SLOT_CLOCKS + 127;
    localparam real    SLOT_NS     = SLOT_CLOCKS * PERIOD_NS;
    localparam real    HALF_PS     = 0.0005;
    localparam real    ROUNDED_UP  = 1.0 + 1.0e-15;  // after an hour, a real loses the picoseconds
    localparam real    NEVER       = 1.0e30;

    // An alarm cannot be cancelled, so it counts only if a step is due. Times are not rounded, as
    // a bench with a finer precision may start the cycle between two picoseconds.
    real    due_ns     = NEVER;
    reg     alarm      = 1'b0;
    integer step       = 0;
    reg     was_silent = 1'b1;
    reg     restarted  = 1'b0;
    reg     stepped    = 1'b0;  // a step has just begun, so the next needs an alarm
    reg     delta      = 1'b0;

    /* verilator lint_off BLKSEQ */  // this is a process in time, not a register
    // Lets one round of non-blocking assignments pass.
    task settle;
        begin
            delta <= !delta;
            @(delta);
        end
    endtask

    task pulse_clk;
        begin
            settle;
            clk = 1'b1;
            settle;
            clk = 1'b0;
            settle;
        end
    endtask

    always begin
        wait (alarm || {silent, inputs} != {was_silent, held});
        alarm <= 1'b0;
        stepped = $realtime * ROUNDED_UP > due_ns - HALF_PS;

        if (stepped) begin
            tick = 1'b1;
            pulse_clk;
            tick = 1'b0;
            step = (step + 1) % STEPS;
        end else begin
            // Let tCAPT run out, if it does in this time step, before another input acts.
            settle;
            settle;
        end

        if ({silent, inputs} != {was_silent, held}) begin
            latch      = silent && !was_silent;
            was_silent = silent;
            held       = inputs;
            pulse_clk;  // into the registers
            latch     = 1'b0;
            restarted = restart;
            pulse_clk;  // and on to the PWM
            if (restarted) begin
                step    = 0;
                stepped = 1'b1;
            end
        end

        steady_light = light;
        if (!running) begin
            due_ns = NEVER;
        end else if (stepped && step < SLOT_CLOCKS) begin
            due_ns = $realtime + PERIOD_NS;
            alarm <= #(PERIOD_NS) 1'b1;
        end else if (stepped) begin
            due_ns = $realtime + SLOT_NS;
            alarm <= #(SLOT_NS) 1'b1;
        end
    end
    /* verilator lint_on BLKSEQ */

endmodule

`default_nettype wire
