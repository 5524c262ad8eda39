// Internal: the AS1105's registers, multiplex scan and segment decoding.
//
// It knows nothing of time. as1105 and as1105_sim supply the writes, the scan steps and the wake-up
// timer: the one as enables on clk_ref, the other as clock pulses.

`timescale 1ns/1ps
`default_nettype none

module as1105_core (
    input  wire        write_clk,
    input  wire        write,
    input  wire [11:0] word,
    output wire        shutdown,
    output wire        external_clock,
    input  wire        woken,    // shutdown has been low for the wake-up time

    output wire        running,  // while low, scan_clk returns the scan to its start
    input  wire        scan_clk,
    input  wire        step,
    output wire [3:0]  dig,
    output wire [7:0]  seg,

    // What scan_clk samples. These are looped back outside, so that a simulation can present each
    // as it was just before a write.
    output wire [1:0]  last_digit,
    input  wire [1:0]  scan_last_digit,
    input  wire        scan_running
);

    wire [31:0] digits;
    wire [3:0]  decode_mode, intensity;
    wire [2:0]  scan_limit;
    wire        display_test;

    as1105_registers registers (
        .clk(write_clk), .write(write), .word(word),
        .digits(digits), .decode_mode(decode_mode), .intensity(intensity), .scan_limit(scan_limit),
        .shutdown(shutdown), .display_test(display_test), .external_clock(external_clock)
    );

    // "Shutdown Mode": only the display test overrides it.
    assign running = display_test || (woken && !shutdown);

    // Assumed: the display test, and a scan limit of 4 to 7, scan all four digits.
    assign last_digit = display_test || scan_limit[2] ? 2'd3 : scan_limit[1:0];

    reg [1:0] digit     = 2'd0;
    reg [4:0] slot_step = 5'd0;  // Table 10: a digit's slot has 32 steps

    always @(posedge scan_clk) begin
        if (!scan_running) begin
            digit     <= 2'd0;
            slot_step <= 5'd0;
        end else if (step) begin
            slot_step <= slot_step + 5'd1;
            if (&slot_step) digit <= digit >= scan_last_digit ? 2'd0 : digit + 2'd1;
        end
    end

    wire [7:0] value = digits[8*digit +: 8];
    wire [6:0] decoded;

    as1105_font font (.code(value[3:0]), .segments(decoded));

    // Table 10 lights 2i + 1 steps. Assumed: they come first, and the others drive no pin.
    wire [3:0] brightness = display_test ? 4'hF : intensity;
    wire       lit        = running && slot_step <= {brightness, 1'b0};
    wire [7:0] pattern    = display_test ? 8'hFF : decode_mode[digit] ? {value[7], decoded} : value;

    assign dig = lit ? ~(4'b0001 << digit) : 4'b1111;
    assign seg = lit ? pattern : 8'h00;

endmodule

`default_nettype wire
