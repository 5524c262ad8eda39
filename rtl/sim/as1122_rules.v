// Internal, simulation only: holds a host against the AS1122's datasheet, at all corners at once.

`timescale 1ns/1ps
`default_nettype none

module as1122_rules #(
    parameter [0:0]   FATAL   = 1'b0,
    parameter integer DEVICES = 1,
    parameter [0:0]   LONE    = 1'b0  // one chip, in a chain of any length
) (
    input wire clki,
    input wire sdi,
    input wire rst,
    input wire reading  // device 0 is waiting to send its status
);

    localparam integer RST = 2;
    localparam [63:0]  CLKI_NAME = "CLKI", SDI_NAME = "SDI", RST_NAME = "RST";
    localparam [0:0]   ERROR = 1'b1, WARNING = 1'b0;
    localparam real    PICOSECOND = 0.001, HALF_PS = 0.0005;

    // Datasheet figure 20.
    localparam real LONGEST_PERIOD_NS = 1000.0;  // fCLK: at least 1 MHz
    localparam real LONGEST_LOW_NS    = 1000.0;  // tLOW
    localparam real CAPTURE_MIN_NS    = 1500.0;  // tCAPT
    localparam real CAPTURE_TYP_NS    = 1800.0;
    localparam real CAPTURE_MAX_NS    = 2850.0;
    localparam real CLKO_MIN_NS       = 70.0;    // tH_CLKO
    localparam real CLKO_MAX_NS       = 130.0;

    tri0 rst_or_low = rst;  // it may be left open

    led_host_pins #(
        .FATAL(FATAL), .PINS(3), .NAMES({320'd0, RST_NAME, SDI_NAME, CLKI_NAME}), .HAS_LATCH(1'b0),
        .PERIOD("fCLK"), .PERIOD_NS(200.0), .SETUP("tSETUP"), .SETUP_NS(12.0), .HOLD("tHOLD"), .HOLD_NS(12.0),
        // Assumed: the datasheet has no least phase, so this is the rise time that it allows a clock.
        .HIGH("tR_CLK"), .LOW("tR_CLK"), .PHASE_NS(10.0), .PHASE_IS_ERROR(1'b0)
    ) host (
        .pins({rst_or_low, sdi, clki})
    );

    localparam integer IDENTIFIER_BITS = 8;
    localparam integer COMMAND_BITS    = 8;
    localparam integer STATUS_BITS     = 16;
    localparam integer GREYSCALE_BITS  = 144;

    // A burst is the clocks between two silences that every part takes for a latch.
    integer   bits          = 0;
    integer   section       = 0;     // its bits for each device, or 0 while its kind is unknown
    real      began_ns      = 0.0;
    reg       reads_status  = 1'b0;
    reg       began_in_rst  = 1'b0;
    reg       is_explained  = 1'b0;  // a finding already accounts for whatever else is wrong with it
    reg [1:0] slow_reported = 2'b00; // as an error, and as a warning
    integer   readers       = 0;     // the commands in it that ask for the status
    reg [7:0] odd_command   = 8'd0;  // one that has a reserved bit set

    // What one burst leaves to the next.
    reg     follows_a_burst = 1'b0;
    reg     follows_a_frame = 1'b0;  // and that one had the right length
    reg     has_picture     = 1'b0;  // greyscale has been latched
    reg     explain_next    = 1'b0;
    integer missing_bits    = 0;     // a long pause cuts a frame in two, which is one fault
    integer owed_bits       = 0;     // the `missing_bits` of the burst before this one

    /* verilator lint_off INFINITELOOP */  // 5.006 does not see that `next` waits
    initial begin
        host.await_first_levels;
        forever begin
            // Only the identifier and the commands need a look at each byte.
            host.next(bits == 0 ? 0 : section == 0 || section == COMMAND_BITS ? 7 - bits % 8 : 32'h7FFF_FFFF,
                      LONGEST_PERIOD_NS + HALF_PS, 1'b0);
            host.take_passed_clocks(bits);
            if (host.clocked) begin
                if (bits == 0 || host.period_ns > LONGEST_PERIOD_NS + HALF_PS) take_pause;
                bits = bits + 1;
                if (bits % 8 == 0 && !reads_status) take_byte(host.last_byte);
            end
            if (host.changed[RST] && host.level[RST]) drop_burst;
        end
    end
    /* verilator lint_on INFINITELOOP */

    // This timer runs only while there is a burst to end, so it keeps no idle simulation alive.
    real timed_fall_ns = 0.0;

    initial forever begin
        wait (bits != 0 && host.fell_ns > host.rose_ns) timed_fall_ns = host.fell_ns;
        // The extra picoseconds let a clock from the last instant of the silence arrive first.
        /* verilator lint_off ZERODLY */  // the end of the silence lies ahead
        #(timed_fall_ns + CAPTURE_MAX_NS + 2.0 * PICOSECOND - $realtime);
        /* verilator lint_on ZERODLY */
        if (bits != 0 && host.rose_ns < timed_fall_ns) end_burst;
    end

    // RST drops a frame on purpose.
    task drop_burst;
        {bits, missing_bits, follows_a_burst, explain_next} = 0;
    endtask

    // The length that this burst should have, or 0 if its kind is unknown. A lone chip takes the
    // nearest chain's.
    function integer right_length(input integer count);
        integer header, sections;
        begin
            header       = reads_status ? 0 : IDENTIFIER_BITS;
            sections     = !LONE ? DEVICES : section == 0 ? 0 : (count - header + section / 2) / section;
            right_length = section == 0 ? 0 : header + section * (sections > 1 ? sections : 1);
        end
    endfunction

    task take_pause;
        begin
            if (bits != 0 && host.now_ns - host.fell_ns > CAPTURE_MAX_NS - HALF_PS) end_burst;
            if (bits == 0)                           begin_burst;
            else if (!is_explained && !began_in_rst) judge_pause;
        end
    endtask

    // Later devices get CLKO, which is high for tH_CLKO however short or long CLKI's pulse was.
    task begin_burst;
        begin
            if (follows_a_burst && DEVICES > 1
                && host.period_ns < CAPTURE_MAX_NS + CLKO_MAX_NS - HALF_PS) begin
                $sformat(host.findings.message,
                         "Device 1 may get only %0s of silence (tCAPT: up to 2.85 us). %0s",
                         host.findings.time_text(host.period_ns - CLKO_MAX_NS),
                         "Leave 2.98 us from a frame's last rising edge to the next one's first.");
                host.report(WARNING, "chain-gap");
            end
            began_ns     = host.now_ns;
            began_in_rst = host.level[RST] != host.changed[RST];
            reads_status = reading;
            section      = reading ? STATUS_BITS : 0;
            is_explained = explain_next;
            owed_bits    = missing_bits;
            {slow_reported, readers, odd_command, explain_next, missing_bits} = 0;
        end
    endtask

    task judge_pause;
        real           low_ns;
        reg [8*32-1:0] place;
        begin
            low_ns = host.now_ns - host.fell_ns;
            if (LONE || section == 0) $sformat(place, "after bit %0d", bits);
            else                      $sformat(place, "after bit %0d of %0d", bits, right_length(bits));

            if (low_ns > LONGEST_LOW_NS + HALF_PS) begin
                if (bits == right_length(bits))
                    $sformat(host.findings.message, "CLKI was low for %0s %0s (tCAPT: up to 2.85 us). %0s",
                             host.findings.time_text(low_ns), place,
                             "A slow part has not latched yet, and drops both frames. Wait longer.");
                else
                    $sformat(host.findings.message, "CLKI was low for %0s %0s (tLOW: at most 1 us). %0s",
                             host.findings.time_text(low_ns), place,
                             "A fast part takes this for the end of the frame. Feed the whole frame from a buffer.");
                host.report(ERROR, "clock-gap");
                is_explained = 1'b1;
            end else if (rests_high(host.period_ns - low_ns)) begin
                report_resting_high;
            end else if (DEVICES > 1 && host.period_ns > LONGEST_LOW_NS + CLKO_MIN_NS + HALF_PS) begin
                is_explained = host.period_ns > CAPTURE_MIN_NS + CLKO_MIN_NS - HALF_PS;
                $sformat(host.findings.message,
                         "A CLKI period of %0s %0s leaves CLKO low for up to %0s (tLOW: at most 1 us). %0s",
                         host.findings.time_text(host.period_ns), place,
                         host.findings.time_text(host.period_ns - CLKO_MIN_NS),
                         "Later devices can latch there. Clock at 1 MHz or more.");
                if (is_explained)           host.report(ERROR, "clock-gap");
                else if (!slow_reported[1]) host.report(ERROR, "clock-too-slow");
                slow_reported = 2'b11;
            end else if (!slow_reported[0]) begin
                $sformat(host.findings.message,
                         "CLKI had a period of %0s %0s (fCLK: at least 1 MHz). Clock faster.",
                         host.findings.time_text(host.period_ns), place);
                host.report(WARNING, "clock-too-slow");
                slow_reported[0] = 1'b1;
            end
        end
    endtask

    function rests_high(input real high_ns);
        rests_high = high_ns > CAPTURE_MAX_NS - HALF_PS
                     && bits >= (section == 0 ? IDENTIFIER_BITS : right_length(bits));
    endfunction

    task report_resting_high;
        begin
            $sformat(host.findings.message,
                     "CLKI rested high after %0d bits (the chip latches only while it is low). %0s",
                     bits, "Let the clock idle low, as in SPI mode 0.");
            host.report(ERROR, "never-latched");
            is_explained = 1'b1;
        end
    endtask

    // Datasheet figures 23 and 32.
    reg [7:0] identifier = 8'd0;

    task take_byte(input [7:0] last_byte);
        if (bits == IDENTIFIER_BITS) begin
            identifier = last_byte;
            casez (identifier)
                8'b1100_?001: section = 72;
                8'b1100_?010: section = GREYSCALE_BITS;
                8'b1100_?100: section = COMMAND_BITS;
                default:      section = 0;
            endcase
            if (section == 0 && !is_explained && !began_in_rst && owed_bits == 0) report_identifier(host.now_ns);
        end else if (section == COMMAND_BITS) begin
            if (last_byte[4]) readers = readers + 1;
            // A lone chip's earlier sections may be old bits that other devices have pushed out.
            if (LONE) odd_command = 8'd0;
            if (last_byte[7:5] != 0) odd_command = last_byte;
        end
    endtask

    task report_identifier(input real at_ns);
        begin
            $sformat(host.findings.message,
                     "The frame starts with 0x%h (an identifier is 0xc1, 0xc2 or 0xc4, or one of them plus 8). %0s",
                     identifier, "The chip ignores it. Send an identifier first, MSB first, in SPI mode 0.");
            host.findings.report(ERROR, "identifier", at_ns);
        end
    endtask

    // Its findings are dated when a typical part latches it.
    task end_burst;
        real    at_ns;
        integer expected;
        begin
            host.take_passed_clocks(bits);
            at_ns    = host.fell_ns + CAPTURE_TYP_NS;
            expected = right_length(bits);
            if (began_in_rst) begin
                $sformat(host.findings.message,
                         "A frame of %0d bits began while RST was high, so the LEDs do not show it. %0s",
                         bits, "Pull RST low first.");
                host.findings.report(WARNING, "never-latched", began_ns);
            end else if (is_explained || (follows_a_frame && bits == 1 && section == 0)) begin
                // A spare clock after a frame does no harm.
            end else if (bits == expected) begin
                if (section == COMMAND_BITS) check_commands(at_ns);
            end else if ((bits == owed_bits && bits > IDENTIFIER_BITS)
                         || (bits <= owed_bits && section == 0)) begin
                // This is the rest of a frame that has been reported as short.
                missing_bits = owed_bits - bits;
            end else if (section != 0) begin
                report_length(at_ns);
            end else if (bits < IDENTIFIER_BITS) begin
                missing_bits = IDENTIFIER_BITS + DEVICES * GREYSCALE_BITS - bits;
                $sformat(host.findings.message,
                         "CLKI fell silent after %0d of the identifier's 8 bits, which ends the frame. %0s",
                         bits, "Look for a stray clock, or for a clock far below 1 MHz.");
                host.findings.report(ERROR, "frame-short", at_ns);
            end else if (owed_bits != 0) begin
                report_identifier(at_ns);
            end
            host.end_frame;
            has_picture     = has_picture || (section == GREYSCALE_BITS && bits == expected && !began_in_rst);
            follows_a_burst = 1'b1;
            follows_a_frame = bits == expected;
            bits            = 0;
        end
    endtask

    task report_length(input real at_ns);
        integer expected;
        begin
            expected = right_length(bits);
            if (LONE)
                $sformat(host.findings.message,
                         "The frame has %0d bits, and the nearest that a chain takes is %0d. %0s",
                         bits, expected, "Send exactly that many, with no pause.");
            else
                $sformat(host.findings.message, "The frame has %0d bits, and a chain of %0d takes %0d. %0s",
                         bits, DEVICES, expected, "Send exactly that many with no pause, or correct DEVICES.");
            // A host may read only a part of the status.
            if (bits > expected) host.findings.report(ERROR, "frame-long", at_ns);
            else                 host.findings.report(!reads_status, "frame-short", at_ns);
            if (bits < expected && !reads_status) missing_bits = expected - bits;
        end
    endtask

    task check_commands(input real at_ns);
        integer commands;
        begin
            commands = bits / COMMAND_BITS - 1;
            if (odd_command != 0) begin
                $sformat(host.findings.message,
                         "The command 0x%h sets bits that the datasheet does not define. %0s",
                         odd_command, "Keep bits 7:5 at 0.");
                host.findings.report(WARNING, "reserved-bits", at_ns);
            end
            if (!LONE && readers != 0 && readers != commands) begin
                $sformat(host.findings.message,
                         "%0d of %0d devices are told to send their status (it must be all or none). %0s",
                         readers, commands, "Set command bit 4 alike in every device.");
                host.findings.report(ERROR, "mixed-readback", at_ns);
                explain_next = 1'b1;
            end
        end
    endtask

    // A frame that lacks only its silence is no finding, and nor is a later one that the run cuts off.
    task finish;
        begin
            host.take_passed_clocks(bits);
            host.check_driven;
            if (bits == 0 || is_explained) begin
                // Nothing is left to judge.
            end else if (host.rose_ns > host.fell_ns && rests_high(host.now_ns - host.rose_ns)) begin
                report_resting_high;
            end else if (section != 0 && bits > right_length(bits) && !LONE && !began_in_rst) begin
                report_length(host.now_ns);
                is_explained = 1'b1;
            end else if (!follows_a_burst && bits != right_length(bits)) begin
                $sformat(host.findings.message,
                         "%0d bits were sent and not latched, so the LEDs do not show them. %0s",
                         bits, "Finish the frame, and then hold CLKI low.");
                host.report(WARNING, "never-latched");
            end
        end
    endtask

endmodule

`default_nettype wire
