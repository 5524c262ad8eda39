// Internal, simulation only: joins a family's rules to a light meter, and gives their verdict.
// Its parameters and ports are led_check's.

`timescale 1ns/1ps
`default_nettype none

module led_verdict #(
    parameter [0:0]   FATAL         = 1'b0,
    parameter integer PART          = 1121,
    parameter [63:0]  VARIANT       = "",
    parameter integer DEVICES       = 1,
    parameter [0:0]   LONE          = 1'b0,
    parameter integer ROWS          = 1,
    parameter integer COLUMNS       = 16,
    parameter integer REGISTER_BITS = 192
) (
    /* verilator lint_off UNUSEDSIGNAL */  // each family leaves some of these unused
    input  wire                             clk, sdi, ld, mode, oen, gsclk, pd, test,
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire [ROWS*DEVICES-1:0]          dig,
    input  wire [COLUMNS*DEVICES-1:0]       out,
    input  wire [6*COLUMNS*DEVICES-1:0]     dc,
    input  wire [REGISTER_BITS*DEVICES-1:0] registers,
    input  wire [8*300-1:0]                 path,
    output wire [31:0]                      errors, warnings
);

    localparam [0:0]   HAS_DIGITS = ROWS > 1;
    localparam integer LEDS       = ROWS * COLUMNS;
    localparam real    PICOSECOND = 0.001;

    generate
        if (PART == 1122) begin : family
            as1122_rules #(.FATAL(FATAL), .DEVICES(DEVICES), .LONE(LONE)) rules (
                .clki(clk), .sdi(sdi), .rst(pd), .reading(registers[144+4])
            );
        end else if (HAS_DIGITS) begin : family
            as1105_rules #(.FATAL(FATAL), .PART(PART), .DEVICES(DEVICES), .LONE(LONE)) rules (
                .clk(clk), .din(sdi), .load(ld)
            );
        end else begin : family
            as1121_rules #(
                .FATAL(FATAL), .PART(PART), .VARIANT(VARIANT), .DEVICES(DEVICES), .LONE(LONE)
            ) rules (
                .clk(clk), .sdi(sdi), .ld(ld), .mode(mode), .oen(oen), .gsclk(gsclk), .pd(pd), .test(test),
                .gs(registers)
            );
        end
    endgenerate

    led_light_meter #(.DEVICES(DEVICES), .ROWS(ROWS), .COLUMNS(COLUMNS)) meter (
        .rows_n(dig), .columns(out), .dc(dc)
    );

    reg [8*3-1:0] maker;

    initial begin
        maker = PART < 5000 ? {8'd0, "as"} : HAS_DIGITS ? "max" : "tlc";
        $sformat(family.rules.host.findings.tally.chip_name, "%0s%0d", maker, PART);
        #(PICOSECOND) family.rules.host.findings.tally.chip_path = path;
    end

    assign errors   = family.rules.host.findings.tally.errors;
    assign warnings = family.rules.host.findings.tally.warnings;

    task waive(input [8*32-1:0] rule);
        family.rules.host.findings.tally.waive(rule);
    endtask

    task print_at_most(input integer findings);
        family.rules.host.findings.tally.print_limit = findings;
    endtask

    function integer count(input [8*32-1:0] rule);
        count = family.rules.host.findings.tally.count(rule);
    endfunction

    task mark;
        meter.mark;
    endtask

    function real on_time(input integer led);
        on_time = meter.on_time_ns(led);
    endfunction

    function real light(input integer led);
        light = meter.light(led);
    endfunction

    // It takes 3 ps: the bench's last edges reach the rules, and then their findings are published.
    task verdict;
        begin
            #(2.0 * PICOSECOND) family.rules.host.now_ns = $realtime - 2.0 * PICOSECOND;
            $display("%0s: the light from %0s to %0s", path,
                     family.rules.host.findings.time_text(meter.marked_ns),
                     family.rules.host.findings.time_text(family.rules.host.now_ns));
            meter.draw;
            family.rules.finish;
            check_light;
            #(PICOSECOND);
            if (LONE) $display("A lone chip cannot know its chain's length. A <chip>_chain checks that too.");
            family.rules.host.findings.tally.print_verdict;
        end
    endtask

    // A chip with its own clock gets two of its slowest cycles or scans, and time to wake up.
    localparam real TIME_TO_LIGHT_NS = HAS_DIGITS ? 2_750_000.0 : PART == 1122 ? 1_024_000.0 : 0.0;

    // Which devices hold a picture that is not black, and which are not shut down. A digit chip has
    // the picture in addresses 1 to 9: the digits, and which of them are decoded.
    reg [DEVICES-1:0] has_content = 0, is_awake = 0;

    localparam integer PICTURE_FROM = HAS_DIGITS ? 8 : 0, PICTURE_BITS = HAS_DIGITS ? 72 : 12 * COLUMNS;

    task read_registers;
        integer device;
        for (device = 0; device < meter.devices; device = device + 1) begin
            has_content[device] = |registers[REGISTER_BITS*device + PICTURE_FROM +: PICTURE_BITS];
            is_awake[device]    = !HAS_DIGITS || registers[REGISTER_BITS*device + 8*12];
        end
    endtask

    // The first time that the registers asked for light. The picosecond lets a latch settle.
    real asked_ns = -1.0;

    initial while (asked_ns < 0.0) begin
        @(registers or family.rules.has_picture) #(PICOSECOND) read_registers;
        if (family.rules.has_picture && |(has_content & is_awake)) asked_ns = $realtime;
    end

    task check_light;
        reg             has_lit, is_error;
        reg [8*160-1:0] reason;
        integer         n;
        begin
            read_registers;
            has_lit  = 1'b0;
            is_error = 1'b1;
            for (n = 0; n < LEDS * meter.devices; n = n + 1) has_lit = has_lit || meter.has_ever_lit(n);

            if (!family.rules.has_picture) begin
                reason = "no picture was latched. Check the wiring, and run for longer.";
            end else if (is_awake == 0) begin
                reason = "every chip is in shutdown. Write 0x0C01, MSB first.";
            end else if (dc == 0) begin
                reason = "all dot correction is 0. Write values above 0.";
            end else if (asked_ns < 0.0) begin
                reason   = "every picture was black. Check the data pin, or waive this rule.";
                is_error = 1'b0;
            end else if ($realtime - asked_ns < TIME_TO_LIGHT_NS) begin
                reason   = "the run may have ended too soon for that. Run for 3 ms more to see the light.";
                is_error = 1'b0;
            end else if (HAS_DIGITS) begin
                reason = "there are digits to show. Check the scan limit.";
            end else if (PART == 1122) begin
                reason = "the picture is not black. Clear identifier bit 3 and command bit 0.";
            end else begin
                reason = "the picture is not black. Lower the blanking pin, and run GSCLK.";
            end
            $sformat(family.rules.host.findings.message, "No LED has lit, and %0s", reason);
            if (!has_lit) family.rules.host.report(is_error, "never-lit");
        end
    endtask

endmodule

`default_nettype wire
