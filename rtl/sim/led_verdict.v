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
            as1121_rules #(.FATAL(FATAL), .PART(PART), .VARIANT(VARIANT), .DEVICES(DEVICES), .LONE(LONE)) rules (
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
        $sformat(family.rules.host.findings.chip_name, "%0s%0d", maker, PART);
        #(PICOSECOND) family.rules.host.findings.chip_path = path;
    end

    assign errors   = family.rules.host.findings.errors;
    assign warnings = family.rules.host.findings.warnings;

    task waive(input [8*32-1:0] rule);
        family.rules.host.findings.waive(rule);
    endtask

    function integer count(input [8*32-1:0] rule);
        count = family.rules.host.findings.count(rule);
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
            #(2.0 * PICOSECOND);
            $display("%0s: the light from %0s to %0s", path,
                     family.rules.host.findings.time_text(meter.marked_ns),
                     family.rules.host.findings.time_text($realtime - 2.0 * PICOSECOND));
            meter.draw;
            family.rules.host.now_ns = $realtime - 2.0 * PICOSECOND;
            family.rules.finish;
            check_light;
            #(PICOSECOND);
            if (LONE) $display("A lone chip cannot know its chain's length. A <chip>_chain checks that too.");
            family.rules.host.findings.print_verdict;
        end
    endtask

    task check_light;
        reg            has_lit, is_black;
        reg [8*96-1:0] fix;
        integer        n;
        begin
            {has_lit, is_black} = 2'b01;
            for (n = 0; n < LEDS * meter.devices; n = n + 1) has_lit = has_lit || meter.has_ever_lit(n);
            for (n = 0; n < DEVICES; n = n + 1) is_black = is_black && picture_is_black(n);

            if (HAS_DIGITS)        fix = "Write 1 to register 0xC, check the scan limit, and run for 250 us and a scan more.";
            else if (PART == 1122) fix = "Write dot correction, which starts at 0, check the two off bits, and run for a cycle.";
            else                   fix = "Write dot correction above 0, lower the blanking pin, and run GSCLK.";

            if (!family.rules.has_picture)
                family.rules.host.findings.message = "No LED has lit, and no picture was latched. Check the wiring, and run for longer.";
            else if (is_black)
                family.rules.host.findings.message = "No LED has lit, and the picture is black. Check the data pin, or waive this rule.";
            else
                $sformat(family.rules.host.findings.message, "No LED has lit, though the picture is not black. %0s", fix);
            if (!has_lit) family.rules.host.report(!family.rules.has_picture || !is_black, "never-lit");
        end
    endtask

    // On a digit chip the picture is in addresses 1 to 9: the digits, and which of them are decoded.
    function picture_is_black(input integer device);
        if (HAS_DIGITS) picture_is_black = registers[REGISTER_BITS*device + 8 +: 72] == 0;
        else            picture_is_black = registers[REGISTER_BITS*device +: 12*COLUMNS] == 0;
    endfunction

endmodule

`default_nettype wire
