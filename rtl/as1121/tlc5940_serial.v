// Internal: the serial port of the TLC5940 and TLC5941, with the registers that XLAT opens.
//
// SCLK and XLAT each clock registers of their own. The datasheet keeps SCLK still from before XLAT
// rises until after it falls (tsu1, th1), so each side reads the other while it is at rest.

`timescale 1ns/1ps
`default_nettype none

module tlc5940_serial (
    input  wire         sclk,
    input  wire         sin,
    input  wire         mode,         // 0: greyscale, 1: dot correction
    input  wire         xlat,
    input  wire [15:0]  open_flags,
    input  wire         error_flag,
    input  wire [95:0]  dc_in_force,  // the register or the EEPROM
    output wire         sout,
    output wire [191:0] gs,
    output wire [95:0]  dc
);

    reg [191:0] shifted = 192'd0;
    reg [191:0] gs_held = {16{12'h555}};  // undefined at power-up: "Operating Modes"
    reg [95:0]  dc_held = {16{6'h15}};

    // Figure 20: the status word, less its last bit, waits for the first SCLK after a greyscale latch.
    reg [191:1] status         = 191'd0;
    reg         status_offered = 1'b0;
    reg         status_taken   = 1'b0;

    wire loading = status_offered != status_taken;

    // Block diagram: in dot correction mode SIN enters the upper half, and the lower has no clock.
    // Assumed: the clock that loads the status word takes SIN too, so 192 clocks are a whole frame.
    always @(posedge sclk) begin
        if (mode) shifted[191:96] <= {loading ? status[191:97] : shifted[190:96], sin};
        else      shifted         <= {loading ? status : shifted[190:0], sin};
        status_taken <= status_offered;
    end

    assign sout = shifted[191];

    // The registers are latches, which an FPGA lacks: each shows the input register until a flip-flop
    // has the copy. `transparent` is XLAT, but ends with that copy and not before it.
    reg  opened      = 1'b0;
    reg  closed      = 1'b0;
    wire transparent = opened != closed;

    always @(posedge xlat) opened <= !closed;

    always @(negedge xlat) begin
        closed <= opened;
        if (transparent && mode) dc_held <= shifted[191:96];
        if (transparent && !mode) begin
            gs_held        <= shifted;
            status_offered <= !status_taken;
            status         <= {open_flags, error_flag, 7'd0, dc_in_force, 71'd0};  // Figure 19
        end
    end

    assign gs = transparent && !mode ? shifted : gs_held;
    assign dc = transparent && mode ? shifted[191:96] : dc_held;

endmodule

`default_nettype wire
