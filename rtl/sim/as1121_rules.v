// Internal, simulation only: holds a host against the datasheet of the AS1121, AS1112, TLC5940 or
// TLC5941. Ports have the ams names, and findings have the chip's own.

`timescale 1ns/1ps
`default_nettype none

module as1121_rules #(
    parameter [0:0]   FATAL   = 1'b0,
    parameter integer PART    = 1121,
    parameter [63:0]  VARIANT = "",
    parameter integer DEVICES = 1,
    parameter [0:0]   LONE    = 1'b0  // one chip, in a chain of any length
) (
    input wire                   clk,
    input wire                   sdi,
    input wire                   ld,
    input wire                   mode,
    input wire                   oen,
    input wire                   gsclk,
    input wire                   pd,
    input wire                   test,  // or a TLC5940's DCPRG
    input wire [192*DEVICES-1:0] gs     // the chips' registers
);

    localparam [0:0]   IS_TLC = PART == 5940 || PART == 5941;
    localparam integer CLK = 0, SDI = 1, LD = 2, MODE = 3, OEN = 4, PD = 5, TEST = 6, GSCLK = 7;
    localparam [0:0]   ERROR = 1'b1, WARNING = 1'b0;
    localparam real    PICOSECOND = 0.001, HALF_PS = 0.0005, LONG_AGO = -1.0e30, NEVER = 1.0e30;

    localparam [63:0] CLK_NAME   = IS_TLC ? "SCLK" : "CLK";
    localparam [63:0] SDI_NAME   = IS_TLC ? "SIN" : "SDI";
    localparam [63:0] LD_NAME    = IS_TLC ? "XLAT" : "LD";
    localparam [63:0] MODE_NAME  = PART == 5940 ? "VPRG" : "MODE";
    localparam [63:0] OEN_NAME   = IS_TLC ? "BLANK" : "OEN";
    localparam [63:0] PD_NAME    = "PD";
    localparam [63:0] TEST_NAME  = PART == 5940 ? "DCPRG" : "TEST";
    localparam [63:0] GSCLK_NAME = "GSCLK";

    // AS1121 and AS1112 table 5, and TLC5940 section 6.3. A rate is a period, rounded down to 1 ns.
    localparam real PERIOD_NS       = 33.0;                         // fCLK
    localparam real PHASE_NS        = 16.0;                         // tWH0 to tWL1
    localparam real PULSE_NS        = 20.0;                         // tWH2, tWH3
    localparam real DATA_SETUP_NS   = IS_TLC ? 5.0 : 12.0;          // tSU0
    localparam real DATA_HOLD_NS    = IS_TLC ? 3.0 : 12.0;          // tH0
    localparam real WINDOW_NS       = IS_TLC ? 10.0 : 12.0;         // tSU1 to tSU4, tH1 to tH4
    localparam real GSCLK_PERIOD_NS = PART == 1121 ? 100.0 : 33.0;  // the AS1121's feature list
    localparam real GSCLK_RATED_NS  = PART == 1121 ? 200.0 : 33.0;  // and its table
    localparam real TO_GSCLK_NS     = 30.0;                         // tsu5
    localparam real SOUT_NS         = 30.0;                         // tpd0
    localparam real LOD_SETUP_NS    = 1510.0;                       // tsuLOD, section 8.4.4

    localparam [8*10-1:0] TSU2 = IS_TLC ? "tsu2" : "tSU2", TH2  = IS_TLC ? "th2"  : "tH2";
    localparam [8*10-1:0] TSU3 = IS_TLC ? "tsu3" : "tSU3", TH4  = IS_TLC ? "th4"  : "tH4";
    localparam [8*10-1:0] TWH1 = IS_TLC ? "twh1" : "tWH1", TWL1 = IS_TLC ? "twl1" : "tWL1";
    localparam [8*10-1:0] TWH2 = IS_TLC ? "twh2" : "tWH2", TWH3 = IS_TLC ? "twh3" : "tWH3";

    localparam integer CYCLE_CLOCKS = 4096;

    // Table 1 of the AS1112: its B and C parts have no PD, and want TEST high, as the TLC5941 does.
    localparam [0:0] HAS_PD     = PART == 1121 || (PART == 1112 && VARIANT == "");
    localparam [0:0] HAS_TEST   = PART == 1112 || PART == 5941;
    localparam [0:0] RIGHT_TEST = PART == 5941 || (PART == 1112 && VARIANT != "");

    // These pins may be left open.
    tri0 mode_or_low  = mode;
    tri0 pd_or_low    = HAS_PD ? pd : 1'b0;
    tri0 test_or_low  = test;
    tri1 test_or_high = test;

    led_host_pins #(
        .FATAL(FATAL), .PINS(7),
        .NAMES({GSCLK_NAME, TEST_NAME, PD_NAME, OEN_NAME, MODE_NAME, LD_NAME, SDI_NAME, CLK_NAME}),
        .SAMPLED(8'd1 << SDI | 8'd1 << MODE), .PER_CYCLE(8'd1 << OEN | 8'd1 << GSCLK), .SHARES_BUS(!IS_TLC),
        .PERIOD(IS_TLC ? "fSCLK" : "fCLK"), .PERIOD_NS(PERIOD_NS),
        .HIGH(IS_TLC ? "twh0" : "tWH0"), .LOW(IS_TLC ? "twl0" : "tWL0"), .PHASE_NS(PHASE_NS),
        .SETUP(IS_TLC ? "tsu0" : "tSU0"), .SETUP_NS(DATA_SETUP_NS),
        .HOLD(IS_TLC ? "th0" : "tH0"), .HOLD_NS(DATA_HOLD_NS),
        // SOUT must reach the next device's SIN within a period.
        .CHAIN_PERIOD("tpd0+tsu0"), .CHAIN_PERIOD_NS(IS_TLC && DEVICES > 1 ? SOUT_NS + DATA_SETUP_NS : 0.0)
    ) host (
        .pins({RIGHT_TEST ? test_or_high : test_or_low, pd_or_low, oen, mode_or_low, ld, sdi, clk})
    );

    as1121_frames #(.IS_TLC(IS_TLC), .DEVICES(DEVICES), .LONE(LONE)) frames ();

    // The pins as they were just before the present instant, and when they last moved.
    reg  ld_high      = 1'b0;
    reg  mode_known   = 1'b1;
    reg  blanked      = 1'b1;
    reg  powered_down = 1'b0;
    reg  test_wrong   = 1'b0;
    real ld_rose_ns   = LONG_AGO;
    real ld_fell_ns   = LONG_AGO;
    real mode_ns      = LONG_AGO;
    real oen_ns       = LONG_AGO;

    reg     watch_clk     = 1'b1;  // to save time, only a first clock is held against the other pins
    reg     watch_sin     = 1'b0;  // SIN must be still, and has been so far
    reg     may_test_leds = 1'b0;  // this XLAT pulse has no frame of its own
    integer ignored_bits  = 0;     // they came while PD was high

    reg                   has_picture = 1'b0;  // greyscale has been latched
    reg [192*DEVICES-1:0] latched_gs  = 0;

    // GSCLK's history is in arrays, for the reasons that led_host_pins gives for its own.
    localparam [2:0] NOW = 0, LAG = 1, ROSE = 2, FELL = 3, SAFE_RISE = 4;
    real    gsclk_ns [NOW:SAFE_RISE];  // a rise from SAFE_RISE on needs no check
    integer clocks   [0:0];            // since OEN last changed
    real    cycle_began_ns = LONG_AGO;
    reg     gsclk_driven   = 1'b0;
    reg     ran_a_cycle    = 1'b0;  // and OEN ended it

    /* verilator lint_off INFINITELOOP */  // 5.006 does not see that `next` waits
    initial begin
        host.await_first_levels;
        take_controls;
        forever begin
            host.next(watch_clk || powered_down ? 0 : frames.frame.plain_clocks(frames.frame.bits),
                      frames.frame.longest_wait_ns + HALF_PS, watch_sin);
            host.take_passed_clocks(frames.frame.bits);
            if (host.clocked) begin
                if (watch_clk) check_clk_against_controls;
                if (powered_down) ignored_bits = ignored_bits + 1;
                else              frames.frame.count_clock(host.period_ns);
            end
            if (host.control) take_controls;
        end
    end
    /* verilator lint_on INFINITELOOP */

    task check_clk_against_controls;
        begin
            host.findings.check_setup(TSU2, MODE, "changed", CLK, mode_ns, WINDOW_NS);
            if (!mode_known) host.findings.report_unknown_sample(MODE, CLK);
            if (!IS_TLC)      host.findings.check_hold("tH1", CLK, "rose", LD, "rose", ld_rose_ns, WINDOW_NS);
            else if (ld_high) host.findings.report_overlap("hold", "th1", CLK, "rose", LD, WINDOW_NS);
            else              host.findings.check_hold("th1", CLK, "rose", LD, "fell", ld_fell_ns, WINDOW_NS);
            watch_clk = !mode_known || (IS_TLC && ld_high);
        end
    endtask

    // A cycle that ends in the instant of a latch ran on the old values, so OEN comes first.
    task take_controls;
        reg was_blanked;
        begin
            host.check_first_latch(frames.frame.bits);
            if (host.changed[OEN]) oen_changed;
            if (host.changed[LD] && host.level[LD]) ld_rose;
            if (host.changed[LD] && !host.level[LD]) ld_fell;
            if (host.changed[MODE]) mode_changed;
            if (watch_sin && host.changed[SDI] && !host.changed[LD]) sin_changed_while_open;
            if (HAS_TEST) check_test_pin;

            frames.set_mode(host.level[MODE], host.now_ns);
            was_blanked  = blanked;
            blanked      = host.level[OEN] || !host.driven[OEN];
            ld_high      = host.level[LD];
            mode_known   = host.known[MODE];
            powered_down = host.level[PD];
            watch_clk    = 1'b1;
            watch_sin    = watch_sin && ld_high && frames.dc_mode;
            set_gsclk(SAFE_RISE, NEVER);
            if (blanked != was_blanked) clocks[0] = 0;
        end
    endtask

    task check_test_pin;
        reg was_wrong;
        begin
            was_wrong  = test_wrong;
            test_wrong = host.driven[TEST] && host.level[TEST] != RIGHT_TEST;
            if (test_wrong && !was_wrong) begin
                $sformat(host.findings.message, "TEST is %0d (this part needs %0d). %0s", !RIGHT_TEST,
                         RIGHT_TEST, "Tie it to that level, or name the right part and VARIANT.");
                host.report(ERROR, "test-pin");
            end
        end
    endtask

    task ld_rose;
        begin
            ld_rose_ns = host.now_ns;
            frames.frame.set_foreign_bits(frames.section);
            host.findings.settle_held(frames.frame.began_high);
            host.end_frame;

            // MODE's change in this very instant breaks tH3 on an ams chip, and tsu3 on a TLC.
            if (IS_TLC && host.changed[MODE]) mode_ns = host.now_ns;
            host.findings.check_setup(TSU3, MODE, "changed", LD, mode_ns, WINDOW_NS);
            if (!mode_known) host.findings.report_unknown_sample(MODE, LD);
            if (!IS_TLC)
                host.findings.check_setup("tSU1", CLK, "rose", LD, host.rose_ns, WINDOW_NS);
            else if (host.level[CLK])
                host.findings.report_overlap("setup", "tsu1", LD, "rose", CLK, WINDOW_NS);
            else
                host.findings.check_setup("tsu1", CLK, "fell", LD, host.fell_ns, WINDOW_NS);
            if (gsclk_ns[ROSE] == host.now_ns) check_xlat_against_gsclk;

            watch_sin     = IS_TLC;
            may_test_leds = IS_TLC && frames.frame.bits == 0 && frames.after_greyscale && !frames.dc_mode;
            latched_gs    = gs;
            if (powered_down) begin
                report_ignored_bits;
            end else if (!may_test_leds) begin
                frames.judge_extra_clock(host.now_ns);
                report_frame;
                frames.judge_latch(host.now_ns, host.period_ns);
                report_frame;
                frames.frame.start_over(host.now_ns - host.rose_ns);
                has_picture = has_picture || !frames.dc_mode;
            end
        end
    endtask

    task ld_fell;
        begin
            ld_fell_ns = host.now_ns;
            host.latch_fell;
            host.findings.check_width(ERROR, TWH2, LD, "high", ld_rose_ns, PULSE_NS);
            frames.frame.latch_fell(host.clocked);
            if (IS_TLC) latched_gs = gs;

            // A second pulse, or one that is held into the cycle, is there to take the open-LED flags.
            if (IS_TLC && !frames.dc_mode && is_in_mid_cycle(clocks[0])
                && (may_test_leds || ld_rose_ns < cycle_began_ns)
                && host.now_ns > cycle_began_ns
                && host.now_ns - cycle_began_ns < LOD_SETUP_NS - HALF_PS) begin
                $sformat(host.findings.event_text, "XLAT fell %0s after the cycle's first GSCLK",
                         host.findings.time_text(host.now_ns - cycle_began_ns));
                host.findings.fix_text = "The status word may miss an open LED. Lower XLAT later.";
                host.findings.report_limit(WARNING, "setup", "tsuLOD", LOD_SETUP_NS);
            end
        end
    endtask

    // TLC5940 section 8.4.2. A lone chip's SIN may be another's SOUT, which is up to tpd0 late.
    task sin_changed_while_open;
        if (!LONE || host.now_ns - host.rose_ns > SOUT_NS + HALF_PS) begin
            watch_sin             = 1'b0;
            $sformat(host.findings.message, "%0s %0s",
                     "SIN changed while XLAT was high for dot correction (it must be still).",
                     "Change it after XLAT falls.");
            host.report(WARNING, "hold");
        end
    endtask

    task mode_changed;
        begin
            mode_ns = host.now_ns;
            host.findings.check_hold(TH2, MODE, "changed", CLK, "rose", host.rose_ns, WINDOW_NS);
            if (!IS_TLC)
                host.findings.check_hold("tH3", MODE, "changed", LD, "rose", ld_rose_ns, WINDOW_NS);
            else if (ld_high && host.level[LD])
                host.findings.report_overlap("hold", "th3", MODE, "changed", LD, WINDOW_NS);
            else
                host.findings.check_hold("th3", MODE, "changed", LD, "fell", ld_fell_ns, WINDOW_NS);
        end
    endtask

    task report_frame;
        if (frames.frame.rule != 0) begin
            host.findings.message = frames.frame.text;
            host.findings.report(frames.frame.is_error, frames.frame.rule, frames.frame.found_ns);
        end
    endtask

    task report_ignored_bits;
        if (ignored_bits != 0) begin
            $sformat(host.findings.message, "%0d bits came while PD was high, %0s", ignored_bits,
                     "so the LEDs do not show them. Lower PD first.");
            host.report(WARNING, "never-latched");
            ignored_bits = 0;
        end
    endtask

    // GSCLK has nearly all of a run's edges, so it gets a lean process of its own. That also acts a
    // picosecond late, but ahead of the other pins, which arrive by non-blocking assignment.
    localparam real SAFE_PERIOD_NS = GSCLK_RATED_NS - HALF_PS, SAFE_PHASE_NS = PHASE_NS - HALF_PS;

    initial begin
        set_gsclk(LAG, PICOSECOND);
        set_gsclk(ROSE, LONG_AGO);
        set_gsclk(FELL, LONG_AGO);
        set_gsclk(SAFE_RISE, NEVER);
        clocks[0] = 0;
        #(PICOSECOND) await_gsclk_low;
        forever begin
            @(gsclk) #(PICOSECOND);
            if (gsclk) begin
                gsclk_ns[NOW] = $realtime - gsclk_ns[LAG];
                if (gsclk_ns[NOW] < gsclk_ns[SAFE_RISE]) check_gsclk_rise;
                else gsclk_ns[SAFE_RISE] = gsclk_ns[NOW] + SAFE_PERIOD_NS;
                gsclk_ns[ROSE] = gsclk_ns[NOW];
                clocks[0]      = clocks[0] + 1;

                @(gsclk) #(PICOSECOND);
                if (!gsclk) begin
                    gsclk_ns[FELL] = $realtime - gsclk_ns[LAG];
                    if (gsclk_ns[FELL] - gsclk_ns[ROSE] < SAFE_PHASE_NS) check_gsclk_fall;
                    if (gsclk_ns[SAFE_RISE] < gsclk_ns[FELL] + SAFE_PHASE_NS)
                        gsclk_ns[SAFE_RISE] = gsclk_ns[FELL] + SAFE_PHASE_NS;
                end else begin
                    report_odd_gsclk;
                end
            end else begin
                report_odd_gsclk;
            end
        end
    end

    task set_gsclk(input [2:0] index, input real ns);
        gsclk_ns[index] = ns;
    endtask

    task await_gsclk_low;
        begin
            while (gsclk !== 1'b0) begin
                if (gsclk === 1'b1) gsclk_driven = 1'b1;
                @(gsclk) #(PICOSECOND);
            end
            gsclk_driven = 1'b1;
        end
    endtask

    // GSCLK has moved, and has not reached its other level.
    task report_odd_gsclk;
        begin
            host.now_ns = $realtime - PICOSECOND;
            if (gsclk === 1'b0 || gsclk === 1'b1) host.findings.report_glitch(GSCLK, host.now_ns);
            else
                host.findings.report_unknown(GSCLK, "went to X or Z", host.now_ns);
            await_gsclk_low;
        end
    endtask

    // Assumed: the AS1121, whose datasheet leaves GSCLK's phases open, needs those of the AS1112.
    task check_gsclk_fall;
        begin
            host.now_ns = gsclk_ns[FELL];
            host.findings.check_width(ERROR, TWH1, GSCLK, "high", gsclk_ns[ROSE], PHASE_NS);
        end
    endtask

    task check_gsclk_rise;
        begin
            host.now_ns = gsclk_ns[NOW];
            if (host.now_ns - gsclk_ns[ROSE] < GSCLK_PERIOD_NS - HALF_PS)
                host.findings.check_period(ERROR, "fGSCLK", GSCLK, gsclk_ns[ROSE], GSCLK_PERIOD_NS);
            else
                host.findings.check_period(WARNING, "fGSCLK", GSCLK, gsclk_ns[ROSE], GSCLK_RATED_NS);
            host.findings.check_width(ERROR, TWL1, GSCLK, "low", gsclk_ns[FELL], PHASE_NS);
            if (!IS_TLC)       host.findings.check_setup("tSU4", OEN, "changed", GSCLK, oen_ns, WINDOW_NS);
            else if (!blanked) host.findings.check_setup("tsu4", OEN, "fell", GSCLK, oen_ns, WINDOW_NS);
            check_xlat_against_gsclk;
            if (clocks[0] == 0) cycle_began_ns = host.now_ns;

            // A design has had time enough to come out of reset once GSCLK has run for a whole cycle.
            if (clocks[0] == CYCLE_CLOCKS - 1) host.check_driven;
            set_gsclk(SAFE_RISE, host.awaits_a_level ? NEVER : host.now_ns + SAFE_PERIOD_NS);
        end
    endtask

    // Assumed: tsu5 protects the comparison with new greyscale, so GSCLK may run freely in a blank.
    task check_xlat_against_gsclk;
        if (IS_TLC && !blanked && !frames.dc_mode)
            host.findings.check_setup("tsu5", LD, "rose", GSCLK, ld_rose_ns, TO_GSCLK_NS);
    endtask

    function is_in_mid_cycle(input integer count);
        is_in_mid_cycle = !blanked && count > 0 && count < CYCLE_CLOCKS && has_picture
                          && !powered_down && !(PART == 1112 && test_wrong);
    endfunction

    task oen_changed;
        begin
            if (host.level[OEN]) begin
                host.findings.cycles = host.findings.cycles + 1;
                ran_a_cycle = ran_a_cycle || clocks[0] != 0;
                host.findings.check_hold(TH4, OEN, "rose", GSCLK, "rose", gsclk_ns[ROSE], WINDOW_NS);
                if (is_in_mid_cycle(clocks[0])) check_cut_cycle;
            end else begin
                host.findings.check_width(ERROR, TWH3, OEN, "high", oen_ns, PULSE_NS);
                if (!IS_TLC)
                    host.findings.check_hold(TH4, OEN, "fell", GSCLK, "rose", gsclk_ns[ROSE], WINDOW_NS);
                else if (gsclk_ns[ROSE] == host.now_ns)
                    host.findings.check_setup("tsu4", OEN, "fell", GSCLK, host.now_ns, WINDOW_NS);
            end
            oen_ns = host.now_ns;
        end
    endtask

    // Nobody sees the loss of one clock, so an output must have two or more left. A host that only
    // turns LEDs fully on and off needs no whole cycle, and loses no light.
    task check_cut_cycle;
        integer n, led;
        reg     has_grey;
        begin
            n        = 16 * DEVICES;
            has_grey = 1'b0;
            for (led = n - 1; led >= 0; led = led - 1) begin
                if ({20'd0, latched_gs[12*led +: 12]} >= clocks[0] + 2) n = led;
                if (|latched_gs[12*led +: 12] && !(&latched_gs[12*led +: 12])) has_grey = 1'b1;
            end
            if (n < 16 * DEVICES && has_grey) begin
                $sformat(host.findings.message,
                         "%0s rose after %0d GSCLK pulses, with OUT%0d of device %0d still lit (greyscale %0d). %0s",
                         host.findings.name(OEN), clocks[0], n % 16, n / 16, latched_gs[12*n +: 12],
                         "Bright channels lose light. Give 4096 pulses in each cycle.");
                host.report(WARNING, "cycle-cut-short");
            end
        end
    endtask

    task report_no_restart;
        begin
            $sformat(host.findings.message,
                     "GSCLK has run for %0d pulses with %0s low (the counter stops at 4096). %0s",
                     clocks[0], host.findings.name(OEN), "The LEDs stay dark. Pulse that pin after each cycle.");
            host.report(ran_a_cycle ? WARNING : ERROR, "cycle-not-restarted");
        end
    endtask

    task finish;
        begin
            host.take_passed_clocks(frames.frame.bits);
            host.check_driven;
            if (!gsclk_driven)
                host.findings.report_unknown(GSCLK, "has been X or Z from the start", host.now_ns);
            gsclk_driven = 1'b1;
            if (!blanked && has_picture && clocks[0] >= 2 * CYCLE_CLOCKS) report_no_restart;
            host.findings.settle_held(frames.frame.began_high);
            report_ignored_bits;
            frames.judge_last_mode_change;
            report_frame;
            frames.frame.judge_unlatched(ld_high, frames.changes == 0 ? 0 : frames.change_bits[0],
                                         frames.section, host.now_ns, host.rose_ns, host.period_ns);
            report_frame;
        end
    endtask

endmodule

`default_nettype wire
