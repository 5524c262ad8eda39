// Internal, simulation only: adds up each LED's on-time and light.
//
// An LED is lit while its row and its column are. A greyscale chip has one row, and its outputs are
// the columns; a digit chip has a row for each digit, and a column for each segment.

`timescale 1ns/1ps
`default_nettype none

module led_light_meter #(
    parameter integer DEVICES = 1,
    parameter integer ROWS    = 1,
    parameter integer COLUMNS = 16
) (
    input wire [ROWS*DEVICES-1:0]      rows_n,  // active low
    input wire [COLUMNS*DEVICES-1:0]   columns,
    input wire [6*COLUMNS*DEVICES-1:0] dc       // each column's current, in 63rds
);

    localparam integer LEDS  = ROWS * COLUMNS;  // of each device
    localparam integer ALL   = LEDS * DEVICES;
    localparam integer SLOTS = ROWS + 1;

    // These chips light one row at a time, so a column is always in one slot: 0 while it is dark, and
    // otherwise 1 + its row. Each column adds up the time that it has spent in each slot.
    real    spent_ns [0:SLOTS*COLUMNS*DEVICES-1];
    real    since_ns [0:COLUMNS*DEVICES-1];
    integer slot     [0:COLUMNS*DEVICES-1];  // as an index of spent_ns
    real    stay_ns  [0:0];  // an array, which Icarus reads faster (see led_host_pins)

    // Light is on-time weighted by the current, so it is brought up to date when that changes.
    reg [6*COLUMNS*DEVICES-1:0] present_dc = 0;
    real                        weighed_on_ns    [0:ALL-1];
    real                        weighed_light_ns [0:ALL-1];

    real marked_ns = 0.0;
    real marked_on_ns    [0:ALL-1];
    real marked_light_ns [0:ALL-1];

    function [31:0] slot_of(input [ROWS-1:0] active_low);
        integer row;
        begin
            slot_of = 0;
            for (row = 0; row < ROWS; row = row + 1) if (!active_low[row]) slot_of = row + 1;
        end
    endfunction

    // Loops end at these, and not at the parameters, because Verilator copies the body of a constant loop.
    integer devices = DEVICES, row_count = ROWS, column_count = COLUMNS;

    genvar d, c;
    generate
        for (d = 0; d < DEVICES; d = d + 1) begin : device
            wire [COLUMNS-1:0] own_columns = columns[COLUMNS*d +: COLUMNS];
            wire [31:0]        lit_slot    = slot_of(rows_n[ROWS*d +: ROWS]);

            for (c = 0; c < COLUMNS; c = c + 1) begin : column
                localparam integer K = COLUMNS * d + c;

                wire [31:0] new_slot = own_columns[c] ? SLOTS * K + lit_slot : SLOTS * K;

                initial begin
                    slot[K] = SLOTS * K;
                    forever begin
                        @(new_slot) stay_ns[0] = $realtime - since_ns[K];
                        spent_ns[slot[K]] = spent_ns[slot[K]] + stay_ns[0];
                        since_ns[K]       = since_ns[K] + stay_ns[0];
                        slot[K]           = new_slot;
                    end
                end
            end
        end
    endgenerate

    initial forever begin : weighing
        integer chip, index;

        for (chip = 0; chip < devices; chip = chip + 1) begin
            if ($realtime > 0.0
                && present_dc[6*COLUMNS*chip +: 6*COLUMNS] !== dc[6*COLUMNS*chip +: 6*COLUMNS]) begin
                for (index = LEDS * chip; index < LEDS * (chip + 1); index = index + 1) begin
                    weighed_light_ns[index] = total_light_ns(index);
                    weighed_on_ns[index]    = total_on_ns(index);
                end
            end
        end
        present_dc = dc;
        wait (dc !== present_dc);
    end

    // LED n of a device is in row n / COLUMNS.
    function integer column_of(input integer index);
        column_of = index / LEDS * COLUMNS + index % COLUMNS;
    endfunction

    // These two count from time 0.
    function real total_on_ns(input integer index);
        integer column, own_slot;
        begin
            column      = column_of(index);
            own_slot    = SLOTS * column + 1 + index % LEDS / COLUMNS;
            total_on_ns = spent_ns[own_slot];
            if (slot[column] == own_slot) total_on_ns = total_on_ns + ($realtime - since_ns[column]);
        end
    endfunction

    function real total_light_ns(input integer index);
        total_light_ns = weighed_light_ns[index]
                         + (total_on_ns(index) - weighed_on_ns[index])
                           * present_dc[6*column_of(index) +: 6] / 63.0;
    endfunction

    task mark;
        integer index;
        begin
            marked_ns = $realtime;
            for (index = 0; index < LEDS * devices; index = index + 1) begin
                marked_on_ns[index]    = total_on_ns(index);
                marked_light_ns[index] = total_light_ns(index);
            end
        end
    endtask

    // These two count from the mark, and are rounded to the picosecond so that a dark LED gives 0.
    function real on_time_ns(input integer index);
        on_time_ns = $floor((total_on_ns(index) - marked_on_ns[index]) * 1000.0 + 0.5) / 1000.0;
    endfunction

    function real light(input integer index);
        real light_ns;
        begin
            light_ns = $floor((total_light_ns(index) - marked_light_ns[index]) * 1000.0 + 0.5) / 1000.0;
            light    = light_ns > 0.0 ? light_ns / ($realtime - marked_ns) : 0.0;
        end
    endfunction

    function has_ever_lit(input integer index);
        has_ever_lit = total_light_ns(index) > 0.0005;
    endfunction

    // ---- The picture ----

    // Returns a character for a share of the brightest LED's light. Only a dark LED gets the dot.
    function [7:0] shade(input real share);
        reg [8*8-1:0] shades;
        begin
            shades = ":-=+*%#@";
            shade  = share > 0.0 ? shades[8*(7 - $rtoi(share * 7.999)) +: 8] : ".";
        end
    endfunction

    task draw;
        real    brightest;
        integer index;
        begin
            brightest = 0.0;
            for (index = 0; index < LEDS * devices; index = index + 1)
                if (light(index) > brightest) brightest = light(index);
            if (brightest == 0.0) $display("  Every LED was dark.");
            else if (ROWS == 1)   draw_channels(brightest);
            else                  draw_matrices(brightest);
        end
    endtask

    task draw_channels(input real brightest);
        integer chip, channel;
        begin
            $write("  OUT n, in %%");
            for (channel = 0; channel < column_count; channel = channel + 1) $write("%5d", channel);
            for (chip = 0; chip < devices; chip = chip + 1) begin
                $write("\n  device %4d", chip);
                for (channel = 0; channel < column_count; channel = channel + 1) begin
                    if (light(LEDS*chip + channel) < 0.9995) $write("%5.1f", 100.0 * light(LEDS*chip + channel));
                    else                                     $write("  100");
                end
                $write("  ");
                for (channel = 0; channel < column_count; channel = channel + 1)
                    $write("%c", shade(light(LEDS*chip + channel) / brightest));
            end
            $write("\n");
        end
    endtask

    localparam integer ACROSS = 4;  // devices side by side

    // The chip cannot know whether it drives a matrix or digits, so both are drawn. As on the usual
    // modules, device 0 and digit 0 are on the right.
    task draw_matrices(input real brightest);
        integer nearest, farthest, chip, row, column, line;
        begin
            for (nearest = 0; nearest < devices; nearest = nearest + ACROSS) begin
                farthest = (nearest + ACROSS < DEVICES ? nearest + ACROSS : DEVICES) - 1;
                $write("       ");
                for (chip = farthest; chip >= nearest; chip = chip - 1) $write(" device %4d     ", chip);
                for (row = 0; row < row_count; row = row + 1) begin
                    $write("\n  DIG%0d", row);
                    for (chip = farthest; chip >= nearest; chip = chip - 1) begin
                        $write(" ");
                        for (column = column_count - 1; column >= 0; column = column - 1)
                            $write(" %c", shade(light(LEDS*chip + COLUMNS*row + column) / brightest));
                    end
                end
                for (line = 0; line < 3; line = line + 1) begin
                    $write("\n  ");
                    for (row = ROWS * (farthest + 1) - 1; row >= ROWS * nearest; row = row - 1)
                        draw_digit_line(COLUMNS * row, line);
                end
                $write("\n");
            end
            $display("  The brightest LED was lit for %0.1f%% of the time.", 100.0 * brightest);
        end
    endtask

    // `first` is the digit's segment G. After it come F to A, and the point.
    task draw_digit_line(input integer first, input integer line);
        reg [7:0] on;
        integer   segment;
        begin
            for (segment = 0; segment < column_count; segment = segment + 1)
                on[segment] = light(first + segment) > 0.0;
            case (line)
                0:       $write(" %c  ", on[6] ? "_" : " ");
                1:       $write("%c%c%c ", on[1] ? "|" : " ", on[0] ? "_" : " ", on[5] ? "|" : " ");
                default: $write("%c%c%c%c", on[2] ? "|" : " ", on[3] ? "_" : " ", on[4] ? "|" : " ",
                                on[7] ? "." : " ");
            endcase
        end
    endtask

endmodule

`default_nettype wire
