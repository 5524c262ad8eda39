// Internal: the AS1122's registers, written from the serial port when a burst ends.
//
// Every input acts at the rising clk that sees it. The faults pass through a register first, so
// one that arrives together with a latch is too late for it.

`timescale 1ns/1ps
`default_nettype none

module as1122_registers (
    input  wire         clk,
    input  wire         rst,
    input  wire         latch,           // CLKI has been low for tCAPT
    input  wire [11:0]  led_open,
    input  wire         temp_warn,
    input  wire         temp_error,
    // From and to as1122_serial
    input  wire [143:0] data,
    input  wire [2:0]   complete,
    input  wire         identifier_off,
    output reg          in_reset   = 1'b0,
    output reg          frame_over = 1'b0,
    output reg          reading    = 1'b0,
    output wire [14:0]  status,
    // To as1122_light and the pins
    output reg  [143:0] gs         = 144'd0,
    output reg          gs_written = 1'b0,
    output reg  [71:0]  dc         = 72'd0,
    output wire         enabled,
    output reg          one_cycle  = 1'b0,
    output wire         too_hot,
    output wire         interrupt
);

    // Datasheet figure 32: the bits of a command.
    localparam integer OUTPUTS_OFF      = 0;
    localparam integer ONE_CYCLE        = 1;
    localparam integer THERMAL_SHUTDOWN = 2;
    localparam integer OPEN_TEST        = 3;
    localparam integer READ_STATUS      = 4;

    wire is_command, is_greyscale, is_dot_correction;
    assign {is_command, is_greyscale, is_dot_correction} = complete;

    reg        off_by_identifier = 1'b1;
    reg        off_by_command    = 1'b0;
    reg        thermal_shutdown  = 1'b0;
    reg [11:0] open_now          = 12'd0;
    reg        warning_now       = 1'b0;
    reg        error_now         = 1'b0;
    reg [11:0] open_flags        = 12'd0;
    reg        any_open          = 1'b0;  // a register, so that IRQ holds while the flags change
    reg [1:0]  thermal_flags     = 2'b00;
    reg        power_on_flag     = 1'b1;

    always @(posedge clk) begin
        in_reset   <= rst;
        frame_over <= rst || latch;
        gs_written <= latch && is_greyscale;
        open_now   <= led_open;

        if (rst) begin
            gs                <= 144'd0;
            dc                <= 72'd0;
            off_by_identifier <= 1'b1;
            off_by_command    <= 1'b0;
            one_cycle         <= 1'b0;
            thermal_shutdown  <= 1'b0;
            reading           <= 1'b0;
            warning_now       <= 1'b0;
            error_now         <= 1'b0;
            open_flags        <= 12'd0;
            any_open          <= 1'b0;
            thermal_flags     <= 2'b00;
            power_on_flag     <= 1'b1;
        end else begin
            off_by_identifier <= identifier_off;
            warning_now       <= temp_warn;
            error_now         <= temp_error;

            if (latch) begin
                if (is_greyscale) gs <= data;
                if (is_dot_correction) dc <= data[71:0];
                if (is_command) begin
                    off_by_command   <= data[OUTPUTS_OFF];
                    one_cycle        <= data[ONE_CYCLE];
                    thermal_shutdown <= data[THERMAL_SHUTDOWN];
                    reading          <= data[READ_STATUS];
                    thermal_flags    <= {error_now, warning_now};
                    // Assumed: the test takes no time, and its flags hold until the next one.
                    if (data[OPEN_TEST]) begin
                        open_flags <= open_now;
                        any_open   <= |open_now;
                    end
                end
                // Assumed: a finished read is what clears the power-on flag.
                if (reading) begin
                    reading       <= 1'b0;
                    power_on_flag <= 1'b0;
                end
            end
        end
    end

    /* verilator lint_off UNUSEDSIGNAL */  // for a bench to read; the open test is over at once
    wire [7:0] command = {3'd0, reading, 1'b0, thermal_shutdown, one_cycle, off_by_command};
    /* verilator lint_on UNUSEDSIGNAL */

    assign status  = {power_on_flag, thermal_flags, open_flags};  // datasheet figure 34
    assign enabled = !off_by_identifier && !off_by_command;
    assign too_hot = thermal_shutdown && error_now;

    // Assumed: IRQ reports every fault in the status word, but not the power-on flag.
    assign interrupt = any_open || warning_now || error_now;

endmodule

`default_nettype wire
