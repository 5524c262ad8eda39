// Follows an AS1122 host's pins, and knows from them alone what is still to come of a frame.
//
// A bit is over when CLKI falls, and the outputs show that at once. Between frames they describe the
// start of the next one. Datasheet figures 23, 32 and 34.
`default_nettype none

module as1122_frame_reader #(
    parameter DEVICES = 1
) (
    input  wire       clk,
    input  wire       clki,
    input  wire       sdi,
    output reg        in_frame,
    output reg        in_identifier,
    output reg        read_is_next,
    output reg [4:0]  word_bits,   // a word is a channel's value, a command or a status
    output reg [4:0]  bits_left,   // in the word under way
    output reg [10:0] words_left,  // after it
    output reg [7:0]  recent       // the latest bits
);
    reg        clki_before = 0, sdi_before = 0;
    reg [31:0] state = {3'b010, 5'd0, 5'd8, 11'd0, 8'd0};

    always @* begin
        {in_frame, in_identifier, read_is_next, word_bits, bits_left, words_left, recent} = state;
        if (clki_before && !clki) begin
            in_frame  = 1;
            recent    = {recent[6:0], sdi_before};
            bits_left = bits_left - 1;
            if (!in_identifier && word_bits == 8 && bits_left == 4) read_is_next = sdi_before;

            if (bits_left == 0) begin
                if (in_identifier) begin
                    in_identifier = 0;
                    word_bits     = recent[2] ? 8 : recent[1] ? 12 : 6;
                    words_left    = recent[2] ? DEVICES - 1 : 12 * DEVICES - 1;
                end else if (words_left != 0) begin
                    words_left = words_left - 1;
                end else begin
                    in_frame      = 0;
                    in_identifier = !read_is_next;
                    word_bits     = read_is_next ? 16 : 8;
                    words_left    = DEVICES - 1;
                    read_is_next  = 0;
                end
                bits_left = word_bits;
            end
        end
    end

    always @(posedge clk) begin
        {clki_before, sdi_before} <= {clki, sdi};
        state <= {in_frame, in_identifier, read_is_next, word_bits, bits_left, words_left, recent};
    end
endmodule
