// Measures the light of every LED for a few pictures, then opens an LED and presses the button.
`timescale 1ns/1ps
`default_nettype none

module fade_tb;
    localparam DEVICES = 2;
    localparam CHANNELS = 12 * DEVICES;

    reg clk = 1'b0;
    reg button_n = 1'b1;
    reg [CHANNELS-1:0] led_open = 0;
    wire fault_n, clki, sdi, sdo;

    always #41.667 clk = !clk;

    // A picture every millisecond keeps the run short.
    fade #(.DEVICES(DEVICES), .PICTURE_HZ(1000)) dut (
        .clk(clk), .button_n(button_n), .fault_n(fault_n),
        .led_clki(clki), .led_sdi(sdi), .led_sdo(sdo)
    );

    as1122_chain #(.DEVICES(DEVICES), .CHECK("fatal")) chain (
        .clki(clki), .sdi(sdi), .rst(1'b0), .led_open(led_open),
        .temp_warn({DEVICES{1'b0}}), .temp_error({DEVICES{1'b0}}),
        .clko(), .sdo(sdo), .irq(), .out(), .dc()
    );

    integer n, phase, level, lit, picture;

    // Takes a millisecond. The picture is latched in the first 300 us, and a cycle is 409.6 us.
    task check_picture(input integer number);
        begin
            #300_000 chain.check.mark;
            #409_600;
            for (n = 0; n < CHANNELS; n = n + 1) begin
                phase = (number + 5 * n) % 128;
                level = phase < 64 ? phase : 127 - phase;
                lit   = chain.check.on_time(n / 12, n % 12) / 100.0;
                if (lit !== level * level)
                    $fatal(1, "picture %0d: LED %0d is lit for %0d clocks, not %0d",
                           number, n, lit, level * level);
            end
            #290_400;
        end
    endtask

    initial begin
        $dumpfile("fade.vcd");
        $dumpvars(0, clki, sdi);
        for (picture = 0; picture < 4; picture = picture + 1) check_picture(picture);
        if (fault_n !== 1'b1) $fatal(1, "a fault is shown, and there is none");

        led_open[17] = 1'b1;
        #30_000 button_n = 1'b0;  // in mid-frame
        #1_000 button_n = 1'b1;
        check_picture(0);
        if (fault_n !== 1'b0) $fatal(1, "the open LED is not shown");

        #200_000 chain.check.verdict;
        $display("Every LED had the expected light.");
        $finish;
    end
endmodule

`default_nettype wire
