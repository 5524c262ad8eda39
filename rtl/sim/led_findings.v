// Internal, simulation only: prints, counts and waives the findings of one chip or chain.

`timescale 1ns/1ps
`default_nettype none

module led_findings #(
    parameter [0:0] FATAL = 1'b0  // the first error ends the run
) ();

    localparam integer RULES      = 21;
    localparam integer QUEUE_SIZE = 32;  // more than one instant can give

    function [8*20-1:0] rule_name(input integer index);
        case (index)
            0:       rule_name = "setup";
            1:       rule_name = "hold";
            2:       rule_name = "pulse-width";
            3:       rule_name = "clock-too-fast";
            4:       rule_name = "clock-too-slow";
            5:       rule_name = "clock-gap";
            6:       rule_name = "chain-gap";
            7:       rule_name = "unknown-level";
            8:       rule_name = "frame-short";
            9:       rule_name = "frame-long";
            10:      rule_name = "empty-latch";
            11:      rule_name = "never-latched";
            12:      rule_name = "identifier";
            13:      rule_name = "mixed-readback";
            14:      rule_name = "reserved-bits";
            15:      rule_name = "mode-change";
            16:      rule_name = "extra-clock";
            17:      rule_name = "test-pin";
            18:      rule_name = "cycle-cut-short";
            19:      rule_name = "cycle-not-restarted";
            default: rule_name = "never-lit";
        endcase
    endfunction

    // Loops end at this, and not at RULES, because Verilator copies the body of a constant loop.
    integer rules = RULES;

    integer errors      = 0;
    integer warnings    = 0;
    integer print_limit = 3;  // for each rule

    reg [8*300-1:0]    chip_path    = 0;  // the instance that the user made; led_verdict sets this
    reg [8*8-1:0]      chip_name    = 0;  // and this, as ledcheck spells it
    reg [RULES-1:0]    waived       = 0;
    reg [32*RULES-1:0] counts       = 0;  // of each rule's findings, waived or not
    reg [32*RULES-1:0] error_counts = 0;

    // Returns RULES if there is no such rule.
    function integer index_of(input [8*20-1:0] rule);
        begin
            index_of = 0;
            while (index_of < rules && rule_name(index_of) != rule) index_of = index_of + 1;
        end
    endfunction

    // Returns a time in the largest unit that keeps it at 1 or above, exact to the picosecond.
    function [8*24-1:0] time_text(input real ns);
        real           ps;
        reg [8*24-1:0] text;
        begin
            ps = $floor(ns * 1000.0 + 0.5);
            if      (ps >= 1.0e12) $sformat(text, "%0.15g s", ps / 1.0e12);
            else if (ps >= 1.0e9)  $sformat(text, "%0.15g ms", ps / 1.0e9);
            else if (ps >= 1.0e6)  $sformat(text, "%0.15g us", ps / 1.0e6);
            else                   $sformat(text, "%0.15g ns", ps / 1.0e3);
            time_text = text;
        end
    endfunction

    // A misspelt rule would count nothing and so pass in silence, which is why it ends the run.
    function integer known_index_of(input [8*32-1:0] rule);
        integer index;
        begin
            known_index_of = |rule[8*32-1:8*20] ? RULES : index_of(rule[8*20-1:0]);
            if (known_index_of == RULES) begin
                $write("The Verilog checks have no rule \"%0s\". Choose from:", rule);
                for (index = 0; index < rules; index = index + 1) $write(" %0s", rule_name(index));
                $write("\n");
                $fatal(1, "The bench names an unknown rule.");
            end
        end
    endfunction

    task waive(input [8*32-1:0] rule);
        waived[known_index_of(rule)] = 1'b1;
    endtask

    function integer count(input [8*32-1:0] rule);
        count = counts[32*known_index_of(rule) +: 32];
    endfunction

    // To report a finding, write `message` and then call `report`.
    reg [8*300-1:0] message = 0;

    // Findings wait in a queue for one process to publish them. If each check called `publish`, a
    // compiling simulator would copy all its code into every one. Behind the queue's places are those
    // of the held findings, which wait until later traffic shows whether they concern this chip.
    reg             stored_is_error [0:2*QUEUE_SIZE-1];
    reg [8*20-1:0]  stored_rule     [0:2*QUEUE_SIZE-1];
    real            stored_at_ns    [0:2*QUEUE_SIZE-1];
`ifdef VERILATOR
`begin_keywords "1800-2005"
    // As a vector, a message is copied word by word in every check, which doubles the C++.
    string          stored_message  [0:2*QUEUE_SIZE-1];
`end_keywords
`else
    reg [8*300-1:0] stored_message  [0:2*QUEUE_SIZE-1];
`endif
    integer         reported  = 0;
    integer         published = 0;
    integer         held      = 0;
    reg             hold_next = 1'b0;  // set this to hold back the next finding

    task report(input is_error, input [8*20-1:0] rule, input real at_ns);
        reg [5:0] place;
        begin
            place = hold_next ? QUEUE_SIZE[5:0] + held[5:0] : reported[5:0] % QUEUE_SIZE[5:0];
            stored_is_error[place] = is_error;
            stored_rule[place]     = rule;
            stored_at_ns[place]    = at_ns;
`ifdef VERILATOR
            stored_message[place] = $sformatf("%0s", message);
`else
            stored_message[place] = message;
`endif
            if (!hold_next)                 reported = reported + 1;
            else if (held < QUEUE_SIZE - 1) held     = held + 1;
            hold_next = 1'b0;
        end
    endtask

    task settle_held(input they_count);
        integer place;
        begin
            for (place = QUEUE_SIZE; they_count && place < QUEUE_SIZE + held; place = place + 1) begin
                $sformat(message, "%0s", stored_message[place]);
                report(stored_is_error[place], stored_rule[place], stored_at_ns[place]);
            end
            held = 0;
        end
    endtask

    initial forever begin
        wait (published != reported) publish(published[5:0] % QUEUE_SIZE[5:0]);
        published = published + 1;
    end

    // A rule's errors have a print limit of their own, so that its warnings cannot hide them.
    task publish(input [5:0] place);
        reg     is_error, stops;
        integer index, seen;
        begin
            index    = index_of(stored_rule[place]);
            is_error = stored_is_error[place];
            stops    = FATAL && is_error;
            counts[32*index +: 32] = counts[32*index +: 32] + 1;
            if (is_error) error_counts[32*index +: 32] = error_counts[32*index +: 32] + 1;
            seen = is_error ? error_counts[32*index +: 32] : counts[32*index +: 32] - error_counts[32*index +: 32];

            if (!waived[index]) begin
                if (is_error) errors   = errors + 1;
                else          warnings = warnings + 1;
                if (seen <= print_limit || stops) begin
                    if (is_error) $write("error");
                    else          $write("warning");
                    $write("  %0s  at %0s: %0s: %0s", stored_rule[place], time_text(stored_at_ns[place]),
                           chip_path, stored_message[place]);
                    if (seen == print_limit && !stops) $write(" Any more of these are only counted.");
                    $write("\n");
                end
                if (stops) begin
                    print_verdict;
                    $fatal(1, "CHECK is \"fatal\", so the first error ends the run.");
                end
            end
        end
    endtask

    task print_verdict;
        integer index;
        begin
            if (errors == 0) $write("PASS");
            else             $write("FAIL");
            $write("  %0s: %0d error", chip_path, errors);
            if (errors != 1) $write("s");
            $write(", %0d warning", warnings);
            if (warnings != 1) $write("s");
            for (index = 0; index < rules; index = index + 1) begin
                if (counts[32*index +: 32] != 0) begin
                    $write("; %0s x %0d", rule_name(index), counts[32*index +: 32]);
                    if (waived[index]) $write(" (waived)");
                end
            end
            $write("\nFor causes, and for the rules that are not checked here, ");
            $write("record the pins with $dumpvars and run: ledcheck FILE --chip %0s\n", chip_name);
        end
    endtask

endmodule

`default_nettype wire
