// Internal: the registers, multiplex scan and segment decoding of the AS1105's family.
//
// It knows nothing of time. as1105_device and as1105_device_sim supply the writes, the scan steps and
// the wake-up timer: the one as enables on clk_ref, the other as clock pulses.

`timescale 1ns/1ps
`default_nettype none

module as1105_core #(
    parameter integer PART   = 1105,  // 1105, 7219 or 7221
    parameter integer DIGITS = 4,
    parameter integer BITS   = $clog2(DIGITS)
) (
    input  wire              write_clk,
    input  wire              write,
    input  wire [11:0]       word,
    output wire              shutdown,
    output wire              external_clock,
    input  wire              woken,    // shutdown has been low for the wake-up time

    output wire              running,  // while low, scan_clk returns the scan to its start
    input  wire              scan_clk,
    input  wire              step,
    output wire [DIGITS-1:0] dig,
    output wire [7:0]        seg,

    // What scan_clk samples. These are looped back outside, so that a simulation can present each
    // as it was just before a write.
    output wire [BITS-1:0]   last_digit,
    input  wire [BITS-1:0]   scan_last_digit,
    input  wire              scan_running
);

    wire [8*DIGITS-1:0] digits;
    wire [DIGITS-1:0]   decode_mode;
    wire [3:0]          intensity;
    wire [2:0]          scan_limit;
    wire                display_test;

    as1105_registers #(.AS1105(PART == 1105), .DIGITS(DIGITS)) registers (
        .clk(write_clk), .write(write), .word(word),
        .digits(digits), .decode_mode(decode_mode), .intensity(intensity), .scan_limit(scan_limit),
        .shutdown(shutdown), .display_test(display_test), .external_clock(external_clock)
    );

    // "Shutdown Mode": only the display test overrides it.
    assign running = display_test || (woken && !shutdown);

    // The display test scans every digit. Assumed: so does an AS1105's scan limit of 4 to 7.
    assign last_digit = display_test || |(scan_limit >> BITS) ? {BITS{1'b1}} : scan_limit[BITS-1:0];

    reg [BITS-1:0] digit     = {BITS{1'b0}};
    reg [4:0]      slot_step = 5'd0;  // a digit's slot has 32 steps

    always @(posedge scan_clk) begin
        if (!scan_running) begin
            digit     <= {BITS{1'b0}};
            slot_step <= 5'd0;
        end else if (step) begin
            slot_step <= slot_step + 5'd1;
            if (&slot_step) digit <= digit >= scan_last_digit ? {BITS{1'b0}} : digit + 1'b1;
        end
    end

    wire [7:0] value = digits[8*digit +: 8];
    wire [6:0] decoded;

    as1105_font font (.code(value[3:0]), .segments(decoded));

    // AS1105 Table 10 and MAX7219 Table 7 light 2i + 1 steps, and on the MAX7221 2i + 2, up to 30.
    // Assumed: they come first, and the others drive no pin.
    wire [3:0] brightness = display_test ? 4'hF : intensity;
    wire [4:0] last_lit   = PART != 7221 ? {brightness, 1'b0} : &brightness ? 5'd29 : {brightness, 1'b1};
    wire       lit        = running && slot_step <= last_lit;
    wire [7:0] pattern    = display_test ? 8'hFF : decode_mode[digit] ? {value[7], decoded} : value;

    assign dig = lit ? ~({{DIGITS-1{1'b0}}, 1'b1} << digit) : {DIGITS{1'b1}};
    assign seg = lit ? pattern : 8'h00;

endmodule

`default_nettype wire
