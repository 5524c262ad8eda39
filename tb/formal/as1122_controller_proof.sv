// as1122_controller never pauses inside a frame: CLKI is never low for over 1 us there.
//
// Frames are read from the pins, as a chain would read them. The stream, the reset, the command,
// the status request and SDO are free: the stream need not even keep to AXI.
`default_nettype none

module as1122_controller_proof #(
    parameter CLK_HZ    = 12_000_000,
    parameter SERIAL_HZ = 4_000_000,
    parameter DEVICES   = 1
) (
    input wire        clk,
    input wire        any_rst,
    input wire [15:0] s_axis_tdata,
    input wire        any_tdest,
    input wire        any_tlast,
    input wire        any_tvalid,
    input wire [2:0]  command,
    input wire        status_request,
    input wire        led_sdo
);
    wire s_axis_tready, led_clki, led_sdi;

`ifdef DIRECTED  // only in the search for a cover or a planted bug, never in the proof
    reg [15:0] beat = 0, clocks = 0;
    wire s_axis_tvalid = any_tvalid && !clocks[7];  // with stalls of over 1 us
    always @(posedge clk) clocks <= clocks + 1;
    wire rst = 1'b0, s_axis_tdest = 1'b0, s_axis_tlast = beat == 12 * DEVICES - 1;
    always @(posedge clk) if (s_axis_tvalid && s_axis_tready) beat <= s_axis_tlast ? 0 : beat + 1;
`else
    wire rst = any_rst, s_axis_tdest = any_tdest, s_axis_tlast = any_tlast;
    wire s_axis_tvalid = any_tvalid;
`endif

    as1122_controller #(.CLK_HZ(CLK_HZ), .SERIAL_HZ(SERIAL_HZ), .DEVICES(DEVICES)) dut (
        .clk, .rst, .s_axis_tdata, .s_axis_tdest, .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .command, .status_request, .led_clki, .led_sdi, .led_sdo
    );

    localparam LONGEST_LOW = CLK_HZ / 1_000_000;

    wire        in_frame, in_identifier, read_is_next;
    wire [4:0]  word_bits, bits_left;
    wire [10:0] words_left;
    wire [7:0]  recent;

    as1122_frame_reader #(.DEVICES(DEVICES)) reader (.clki(led_clki), .sdi(led_sdi), .*);

    reg [9:0] low_for    = 0;  // clocks, inside a frame
    reg       stalled    = 0;
    reg       is_picture = 0;

    always @(posedge clk) begin
        low_for <= in_frame && !led_clki ? low_for + 1 : 0;
        stalled <= in_frame && (stalled || !s_axis_tvalid);
        if (in_identifier && bits_left == 1) is_picture <= recent[6:0] == 7'b1100_001;
    end

    always @* begin
        never_pauses: assert (low_for <= LONGEST_LOW);
        picture_ends_despite_stalls: cover (is_picture && stalled && !in_frame);
    end

    // The lemmas tie the controller's state to the reader's. These widths follow the controller's.
    localparam PERIOD     = (CLK_HZ + SERIAL_HZ - 1) / SERIAL_HZ;
    localparam SETTLE     = ((CLK_HZ + 999) / 1000 * (8 * DEVICES + 200) + 999_999) / 1_000_000;
    localparam PHASE_BITS = $clog2((SETTLE > PERIOD ? SETTLE : PERIOD) - PERIOD / 2 + 1) + 1;
    localparam DOT = 1, COMMAND = 2, STATUS = 3;

    // `make formal` connects each escaped name to the signal at that path.
    wire [PHASE_BITS-1:0]         \dut.shifter.phase_left ;
    wire [$clog2(12*DEVICES)-1:0] \dut.index ;
    wire [11:0] \dut.shifter.shift ;
    wire [7:0]  \dut.identifier ;
    wire [4:0]  \dut.shifter.bits_left ;
    wire [1:0]  \dut.kind , \dut.next_kind ;
    wire \dut.busy , \dut.taken , \dut.sending , \dut.at_identifier , \dut.start ,
         \dut.quiet , \dut.reads_status ;

    wire [PHASE_BITS-1:0] phase = \dut.shifter.phase_left + 1'b1;  // clocks left after this one
    wire [1:0]  kind       = \dut.kind ;
    wire [10:0] index      = \dut.index ;
    wire        busy       = \dut.busy , taken = \dut.taken , sending = \dut.sending ;
    wire [10:0] last_index = kind >= COMMAND ? DEVICES - 1 : 12 * DEVICES - 1;
    wire [4:0]  kind_bits  = kind == STATUS ? 16 : kind == COMMAND ? 8 : kind == DOT ? 6 : 12;
    wire [7:0]  whole_byte = {recent, \dut.shifter.shift [11:4]} >> (8 - bits_left);

    always @* begin
        lemma_phase: assert (phase <= 1 << (PHASE_BITS - 1));
        lemma_low:   assert (!in_frame || led_clki || low_for + phase < LONGEST_LOW);
        lemma_start: assert (!\dut.start || (!busy && !sending
                                             && in_identifier == (\dut.next_kind != STATUS)));
        if (!in_frame)
            lemma_ready: assert (!read_is_next && (in_identifier ? bits_left == 8
                : bits_left == 16 && word_bits == 16 && words_left == DEVICES - 1));
        if (busy) begin
            lemma_busy: assert (!\dut.quiet && (!taken || (sending && bits_left >= 6)));
            lemma_bits: assert (bits_left == \dut.shifter.bits_left + 5'd2 && bits_left != 0
                                && bits_left <= (in_identifier ? 8 : word_bits));
            if (in_identifier) begin
                lemma_identifier: assert (kind != STATUS && sending && !read_is_next
                    && \dut.at_identifier == taken && index == last_index
                    && whole_byte == \dut.identifier );
            end else begin
                lemma_data: assert (!\dut.at_identifier && word_bits == kind_bits);
                lemma_words: assert (sending ? index + !taken == words_left : words_left == 0);
                lemma_read: assert (kind != COMMAND ? !read_is_next
                    : (bits_left >= 5 ? whole_byte[4] : read_is_next) == \dut.reads_status );
            end
        end else begin
            lemma_idle: assert (!in_frame && !led_clki && !taken && phase == 0);
            lemma_next: assert (sending
                ? \dut.at_identifier == in_identifier && in_identifier == (kind != STATUS)
                  && index == last_index
                : in_identifier == !(kind == COMMAND && \dut.reads_status ));
        end
    end
endmodule
