// A burst that is no frame, by its identifier or by its length, changes no register of an AS1122.
//
// This is as1122_core, which as1122 and as1122_sim share. Both clocks, the data, the faults, RST
// and the end of a burst are free, and unrelated to each other.
`default_nettype none

module as1122_bad_frame_proof (
    input wire        clki,
    input wire        clko,
    input wire        sdi,
    input wire        clk,
    input wire        any_rst,
    input wire        any_latch,
    input wire        tick,
    input wire [11:0] led_open,
    input wire        temp_warn,
    input wire        temp_error
);
    // What the burst so far is, read from the pins. 144 is a multiple of every section's length.
    reg       over            = 0;
    reg [3:0] identifier_bits = 0;
    reg [7:0] identifier      = 0;
    reg       has_data        = 0;
    reg [7:0] data_bits       = 0;  // mod 144

`ifdef DIRECTED  // only in the search for a cover or a planted bug, never in the proof
    wire rst = 1'b0, latch = any_latch && has_data;
`else
    wire rst = any_rst, latch = any_latch;
`endif

    wire        identifier_off;
    wire [71:0] dc;

    as1122_core dut (
        .serial_clk(clki), .clko(clko), .sdi(sdi), .identifier_off(identifier_off),
        .clk(clk), .identifier_off_synced(identifier_off), .rst(rst), .latch(latch), .tick(tick),
        .led_open(led_open), .temp_warn(temp_warn), .temp_error(temp_error), .dc(dc)
    );

    // `make formal` connects each escaped name to the signal at that path.
    wire [143:0] \dut.gs ;
    wire [14:0]  \dut.status ;
    wire         \dut.reading , \dut.one_cycle , \dut.in_reset ;
    wire         \dut.registers.off_by_command , \dut.registers.thermal_shutdown ;

    always @(posedge clk) over <= rst || latch;

    always @(posedge clki or posedge over) begin
        if (over) begin
            {identifier_bits, identifier, has_data, data_bits} <= 0;
        end else if (identifier_bits == 8) begin
            has_data  <= 1;
            data_bits <= data_bits == 143 ? 0 : data_bits + 1;
        end else if (!\dut.reading ) begin  // a status read has no identifier
            identifier_bits <= identifier_bits + 1;
            identifier      <= {identifier[6:0], sdi};
        end
    end

    // Datasheet figure 23.
    wire [7:0] kind = identifier_bits == 8 ? identifier & 8'b1111_0111 : 8'd0;
    wire names_dc = kind == 8'hC1, names_gs = kind == 8'hC2, names_command = kind == 8'hC4;
    wire recognised = names_dc || names_gs || names_command;
    wire good_dc      = names_dc && has_data && (data_bits == 0 || data_bits == 72);
    wire good_gs      = names_gs && has_data && data_bits == 0;
    wire good_command = names_command && has_data && data_bits[2:0] == 0;

    wire [16:0] by_command = {
        \dut.status [13:0], \dut.one_cycle ,
        \dut.registers.off_by_command , \dut.registers.thermal_shutdown
    };
    wire [1:0] by_read = {\dut.reading , \dut.status [14]};

    // Each register as it was before the last rising clk, and whether that edge might change it.
    reg [143:0] gs_before;
    reg [71:0]  dc_before;
    reg [16:0]  by_command_before;
    reg [1:0]   by_read_before;
    reg [3:0]   may_change   = 4'b1111;
    reg         ignored_some = 0;

    always @(posedge clk) begin
        {gs_before, dc_before} <= {\dut.gs , dc};
        {by_command_before, by_read_before} <= {by_command, by_read};
        may_change <= {4{rst}}
                      | {4{latch}} & {good_gs, good_dc, good_command, good_command || \dut.reading };
        if (latch && !rst && names_gs && has_data && !good_gs) ignored_some <= 1;
    end

    wire [3:0] changed = {
        \dut.gs != gs_before, dc != dc_before,
        by_command != by_command_before, by_read != by_read_before
    };

    // The on/off bit of a recognised identifier acts on its 8th clock, whatever the length.
    reg off_before = 1, was_recognised = 0;
    always @($global_clock) {off_before, was_recognised} <= {identifier_off, recognised};

    // Where rising CLKI meets the end of a burst, the clock belongs to neither burst.
    reg over_before = 0;
    always @($global_clock) over_before <= over;
    wire just_recognised = recognised && !was_recognised;

    always @* begin
        bad_frame_changes_nothing: assert ((changed & ~may_change) == 0);
        bad_identifier_changes_nothing: assert (
            identifier_off == off_before || just_recognised || \dut.in_reset || (over && !over_before)
        );
        good_frame_follows_bad: cover (ignored_some && changed[1] && !may_change[3]);
    end

    wire [8:0] \dut.serial.header ;
    wire [7:0] \dut.serial.position ;
    wire [2:0] \dut.serial.kind , \dut.complete ;
    wire       \dut.frame_over ;

    wire [7:0] in_section = names_gs ? data_bits
                          : names_dc ? (data_bits < 72 ? data_bits : data_bits - 8'd72)
                          : data_bits[2:0];

    always @* begin
        lemma_over:     assert (\dut.frame_over == over);
        lemma_read:     assert (!\dut.reading || identifier_bits == 0);
        lemma_bits:     assert (identifier_bits <= 8 && identifier >> identifier_bits == 0);
        lemma_data:     assert (has_data ? identifier_bits == 8 && data_bits < 144 : data_bits == 0);
        lemma_header:   assert (\dut.serial.header == (9'd1 << identifier_bits | identifier));
        lemma_kind:     assert (\dut.serial.kind == {names_command, names_gs, names_dc});
        lemma_position: assert (\dut.serial.position == in_section);
        lemma_complete: assert (\dut.complete == {good_command, good_gs, good_dc});
    end
endmodule
