// Internal: the AS1122's serial port, clocked by the serial clock itself.
//
// It sorts the bits of a burst into identifier and data, and says whether the burst so far is a
// valid frame. It cannot tell when a burst ends: as1122_registers does, and pulses frame_over.

`timescale 1ns/1ps
`default_nettype none

module as1122_serial (
    input  wire         clk,         // a rising edge takes sdi
    input  wire         clko,        // a falling edge moves the next bit to SDO
    input  wire         sdi,
    input  wire         in_reset,    // asynchronous
    input  wire         frame_over,  // asynchronous; also high all through a reset
    input  wire         reading,     // this burst reads the status word
    input  wire [14:0]  status,
    output reg  [143:0] data = 144'd0,
    // One of {command, greyscale, dot correction} while the burst has that frame's length.
    output reg  [2:0]   complete = 3'b000,
    output reg          identifier_off = 1'b1,  // bit 3 of the last recognised identifier
    output wire         sdo_follows,            // SDO shows SDI, and not sdo_bit
    output reg          sdo_bit = 1'b0
);

    // Datasheet figure 23: an identifier is 1100, the on/off bit, and one of these.
    localparam [3:0] PREFIX         = 4'b1100;
    localparam [2:0] DOT_CORRECTION = 3'b001;
    localparam [2:0] GREYSCALE      = 3'b010;
    localparam [2:0] COMMAND        = 3'b100;
    localparam [2:0] NONE           = 3'b000;

    // The identifier shifts in behind a marker, which reaches bit 8 with its last bit.
    localparam [8:0] MARKER = 9'd1;

    reg [8:0]  header       = MARKER;
    reg [2:0]  kind         = NONE;
    reg [7:0]  position     = 8'd0;  // in the present data section
    reg        read_begun   = 1'b0;
    reg [15:0] status_shift = 16'd0;
    (* keep = "true" *)  // the constraints find CLKO by this name
    reg        forwarding   = 1'b0;

    wire [2:0] named      = {header[1:0], sdi};
    wire       recognised = header[8:3] == {2'b01, PREFIX}
                            && (named == DOT_CORRECTION || named == GREYSCALE || named == COMMAND);
    wire [7:0] top_bit    = kind == GREYSCALE ? 8'd143 : kind == DOT_CORRECTION ? 8'd71 : 8'd7;

    always @(posedge clk or posedge frame_over) begin
        if (frame_over) begin
            header       <= MARKER;
            kind         <= NONE;
            position     <= 8'd0;
            complete     <= NONE;
            read_begun   <= 1'b0;
            status_shift <= 16'd0;
        end else if (header[8]) begin
            // Assumed: a device cannot know the chain's length, so any number of sections will do.
            if (position == top_bit) begin
                position <= 8'd0;
                complete <= kind;
            end else begin
                position <= position + 8'd1;
                complete <= NONE;
            end
        end else if (reading) begin
            // Assumed: a read has no identifier, and SDI shifts in behind the status word.
            read_begun   <= 1'b1;
            status_shift <= {read_begun ? status_shift[14:0] : status, sdi};
        end else begin
            header <= {header[7:0], sdi};
            if (recognised) kind <= named;
        end
    end

    always @(posedge clk or posedge in_reset) begin
        if (in_reset) begin
            data           <= 144'd0;
            identifier_off <= 1'b1;
        end else if (kind != NONE) begin
            data <= {data[142:0], sdi};
        end else if (recognised) begin
            identifier_off <= header[2];
        end
    end

    // Assumed: the identifier passes straight through, so a whole chain sees it on the same clocks.
    always @(negedge clko or posedge frame_over) begin
        if (frame_over) begin
            forwarding <= 1'b0;
            sdo_bit    <= 1'b0;  // status bit 15, and the level during a reset
        end else begin
            case (kind)
                GREYSCALE:      {forwarding, sdo_bit} <= {1'b1, data[143]};
                DOT_CORRECTION: {forwarding, sdo_bit} <= {1'b1, data[71]};
                COMMAND:        {forwarding, sdo_bit} <= {1'b1, data[7]};
                default:        sdo_bit <= status_shift[15];
            endcase
        end
    end

    assign sdo_follows = !(forwarding || reading || in_reset);

endmodule

`default_nettype wire
