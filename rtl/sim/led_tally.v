// Internal, simulation only: knows the rules by name, and prints, counts and waives their findings.

`timescale 1ns/1ps
`default_nettype none

module led_tally #(
    parameter [0:0] FATAL = 1'b0  // the first error ends the run
) ();

    localparam integer RULES = 21;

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

    // A rule's errors have a print limit of their own, so that its warnings cannot hide them.
    task publish(input is_error, input [8*20-1:0] rule, input [8*24-1:0] when, input [8*300-1:0] text);
        reg     stops;
        integer index, seen;
        begin
            index = index_of(rule);
            stops = FATAL && is_error;
            counts[32*index +: 32] = counts[32*index +: 32] + 1;
            if (is_error) error_counts[32*index +: 32] = error_counts[32*index +: 32] + 1;
            seen = error_counts[32*index +: 32];
            if (!is_error) seen = counts[32*index +: 32] - seen;

            if (!waived[index]) begin
                if (is_error) errors   = errors + 1;
                else          warnings = warnings + 1;
                if (seen <= print_limit || stops) begin
                    if (is_error) $write("error");
                    else          $write("warning");
                    $write("  %0s  at %0s: %0s: %0s", rule, when, chip_path, text);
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
