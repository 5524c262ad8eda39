// Internal, simulation only: takes led_verdict's place when CHECK is "off". A bench that calls the
// checks then still compiles, and pays nothing for them.

`timescale 1ns/1ps
`default_nettype none

module led_no_verdict (
    input  wire [8*300-1:0] path,
    output wire [31:0]      errors, warnings
);

    assign {errors, warnings} = 64'd0;

    /* verilator lint_off UNUSEDSIGNAL */
    task waive(input [8*32-1:0] rule);
        begin end
    endtask

    task print_at_most(input integer findings);
        begin end
    endtask

    function integer count(input [8*32-1:0] rule);
        begin
            $fatal(1, "%0s has CHECK = \"off\", so it keeps no count of a rule.", path);
            count = 0;
        end
    endfunction

    task mark;
        begin end
    endtask

    function real on_time(input integer led);
        on_time = 0.0;
    endfunction

    function real light(input integer led);
        light = 0.0;
    endfunction
    /* verilator lint_on UNUSEDSIGNAL */

    task verdict;
        $display("NOT CHECKED  %0s: CHECK is \"off\".", path);
    endtask

endmodule

`default_nettype wire
