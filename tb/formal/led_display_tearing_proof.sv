// A scan of led_display never mixes two pictures.
//
// Each picture is all black or all white, by a free choice, and so is each frame of dot correction.
// Then a scan mixes two of them only if the greyscale bits that it lights are not all the same,
// which is judged from the pins. The stream may stall, change its tdest and end a frame anywhere.
// The write port fills the whole buffer before it swaps, but writes any rubbish while `busy`.
`default_nettype none

module led_display_tearing_proof (
    input wire       clk,
    input wire       any_rst,
    input wire       next_shade,
    input wire       use_port,
    input wire       write_enable,
    input wire [4:0] any_address,
    input wire       any_data,
    input wire       any_swap,
    input wire       any_send,
    input wire       any_tdest,
    input wire       any_tlast,
    input wire       s_axis_tvalid
);
    wire       busy, swapped, s_axis_tready, led_clk, led_sdi, led_mode, led_ld;
    wire [1:0] led_row;

    reg       shade = 0, in_frame = 0;
    reg [5:0] written = 0;  // values that the port has written since anything else used the buffer

`ifdef DIRECTED  // only in the search for a cover or a planted bug, never in the proof
    reg [4:0] beat = 0;
    wire rst = 1'b0, s_axis_tdest = 1'b0, s_axis_tlast = &beat;
    always @(posedge clk) if (s_axis_tvalid && s_axis_tready) beat <= beat + 1;
`else
    wire rst = any_rst, s_axis_tdest = any_tdest, s_axis_tlast = any_tlast;
`endif

    wire accept = s_axis_tvalid && s_axis_tready;
    wire port_is_full = written[5];
    wire swap = any_swap && (busy || port_is_full);

    always @(posedge clk) begin
        if (rst || accept) in_frame <= !rst && !s_axis_tlast;
        if (busy || swap || any_send) written <= 0;
        else if (write_enable && !port_is_full) written <= written + 1;
        if (!in_frame && !accept && written == 0 && !(write_enable && !busy)) shade <= next_shade;
    end

    led_display #(
        .CHIP("AS1112"), .CLK_HZ(4_000_000), .ROWS(2), .VALUE_BITS(12), .GREYSCALE_BITS(12)
    ) dut (
        .clk, .rst, .write_enable, .write_address(busy ? any_address : written[4:0]),
        .write_data({12{busy ? any_data : shade}}), .swap, .send_dot_correction(any_send), .busy,
        .swapped,
        .s_axis_tdata({16{shade}}), .s_axis_tdest, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .status_enable(1'b0), .led_clk, .led_sdi, .led_mode, .led_ld, .led_sdo(1'b0), .led_row
    );

    // Each of these has a bit for "some bit was 1", and one for "some bit was 0".
    reg [1:0] shifted = 0, latched = 0, row_0 = 0;
    reg [1:0] row_before = 0;
    reg       ld_before = 0, white_was_shown = 0;

    wire row_1_begins = led_row[1] && !row_before[1];

    always @(posedge clk) begin
        {ld_before, row_before} <= {led_ld, led_row};
        if (led_clk) shifted <= shifted | {led_sdi, !led_sdi};
        if (led_ld && !ld_before) {shifted, latched} <= {2'b00, led_mode ? latched : shifted};
        if (led_row[0] && !row_before[0]) row_0 <= latched;
        if (row_1_begins && latched == 2'b10) white_was_shown <= 1;
    end

    always @* begin
        scan_shows_one_picture: assert (!row_1_begins || (latched | row_0) != 2'b11);
        black_follows_white: cover (white_was_shown && row_1_begins && latched == 2'b01);
    end

    // The claim rests on lemma_value: whatever is read from the front buffer has that buffer's one
    // shade. `make formal` connects each escaped name to the signal or the memory at that path.
    wire [64*12-1:0] \dut.readers[0].reader.memory[0:63] ;
    wire [4:0]       \dut.source.count ;
    wire \dut.front , \dut.picture_waits , \dut.source.full , \dut.source.in_frame ,
         \dut.source.sink.spoiled , \dut.starting , \dut.frame_is_dot ;
    wire [11:0] \dut.readers[0].reader.value ;

    wire [32*12-1:0] front = \dut.readers[0].reader.memory[0:63] >> (\dut.front ? 32 * 12 : 0);
    wire [32*12-1:0] back = \dut.readers[0].reader.memory[0:63] >> (\dut.front ? 0 : 32 * 12);
    wire [5:0]       filled = !in_frame ? written : \dut.source.sink.spoiled ? 0 : \dut.source.count ;

    reg filled_with_shade, front_shade = 0, read_front = 0, shade_read = 0;

    always @(posedge clk) begin
        if (swapped) front_shade <= back[0];
        {read_front, shade_read} <= {!\dut.frame_is_dot , front_shade};
    end

    always @* begin
        filled_with_shade = 1;
        for (integer n = 0; n < 32; n = n + 1)
            if (n < filled && back[12*n +: 12] != {12{shade}}) filled_with_shade = 0;

        lemma_front:   assert (front == {(32 * 12){front_shade}});
        lemma_back:    assert (!\dut.picture_waits || back == {(32 * 12){back[0]}});
        lemma_filling: assert (filled_with_shade);
        lemma_source:  assert (in_frame == \dut.source.in_frame && written <= 32
                               && (in_frame ? written == 0 : \dut.source.count == 0));
        lemma_value:   assert (!read_front || \dut.readers[0].reader.value == {12{shade_read}});
        lemma_start:   assert (!\dut.starting || (!in_frame && !s_axis_tready));
        lemma_full:    assert (!\dut.source.full || (!in_frame && written == 0 && !s_axis_tready));
    end
endmodule
