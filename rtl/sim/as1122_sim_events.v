// Internal, simulation only: the AS1122's oscillator, and the clock of as1122_core.
//
// There is no free-running clock. clk pulses, in no time, when an input changes or the PWM is due
// to move on: 32 times in the first slot of a cycle, and once in each of the other 127. Events of
// one time step reach the core in a fixed order: the oscillator, the latch, the other inputs.

`timescale 1ns/1ps
`default_nettype none

module as1122_sim_events #(
    parameter real        PERIOD_PS = 100_000.0,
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
    localparam real    NEVER       = -1.0;

    // A timer cannot be cancelled, so each delivers its own time, and counts if that is still due.
    real    due_ps     = NEVER;
    real    alarm_ps   = 0.0;
    real    step_ps    = 0.0;
    integer step       = 0;
    reg     was_silent = 1'b1;
    reg     restarted  = 1'b0;
    reg     stepped    = 1'b0;
    reg     delta      = 1'b0;

    /* verilator lint_off BLKSEQ */  // this is a process in time, not a register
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
        wait (alarm_ps == due_ps || {silent, inputs} != {was_silent, held});
        if (alarm_ps != due_ps) begin
            // An input came first. Let the timers of this time step run out before it acts.
            settle;
            settle;
        end

        stepped = alarm_ps == due_ps;
        if (stepped) begin
            tick = 1'b1;
            pulse_clk;
            tick = 1'b0;
            step = (step + 1) % STEPS;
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
                due_ps  = $floor($realtime * 1000.0 + 0.5);
                step    = 0;
                stepped = 1'b1;
            end
        end

        steady_light = light;
        if (!running) begin
            due_ps = NEVER;
        end else if (stepped) begin
            step_ps = step < SLOT_CLOCKS ? PERIOD_PS : SLOT_CLOCKS * PERIOD_PS;
            due_ps  = due_ps + step_ps;
            alarm_ps <= #(step_ps / 1000.0) due_ps;
        end
    end
    /* verilator lint_on BLKSEQ */

endmodule

`default_nettype wire
