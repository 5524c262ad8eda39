// Internal, simulation only: the body of a daisy chain, for every chip of the AS1105's family.

`timescale 1ns/1ps
`default_nettype none

module as1105_devices #(
    parameter integer PART          = 1105,
    parameter integer DIGITS        = 4,
    parameter integer DEVICES       = 1,
    parameter integer DIGIT_RATE_HZ = 3200,
    parameter integer CLK_REF_HZ    = 0,
    parameter [0:0]   PROBED        = 1'b1  // 0: nothing looks inside a chip, so it may be a netlist
) (
    input  wire                      clk,
    input  wire                      din,
    input  wire                      load,
    output wire                      dout,
    output wire [DIGITS*DEVICES-1:0] dig,
    output wire [8*DEVICES-1:0]      seg,
    output wire [128*DEVICES-1:0]    registers
);

    genvar d;
    generate
        if (DEVICES < 1) begin : bad_length
            a_chain_needs_DEVICES_of_at_least_1 stop ();
        end

        if (CLK_REF_HZ != 0) begin : clock
            wire clk_ref;

            led_ref_clock #(.CLK_REF_HZ(CLK_REF_HZ)) source (.clk_ref(clk_ref));
        end

        for (d = 0; d < DEVICES; d = d + 1) begin : device
            wire              din_pin, dout_pin;
            tri1 [DIGITS-1:0] dig_pin;  // pulled for the MAX7221, whose chain lets them float again
            tri0 [7:0]        seg_pin;
            wire [127:0]      own_registers;

            if (d == 0) begin : from_host
                assign din_pin = din;
            end else begin : from_neighbour
                assign din_pin = device[d-1].dout_pin;
            end
            if (d == DEVICES - 1) begin : to_host
                assign dout = dout_pin;
            end

            if (CLK_REF_HZ == 0) begin : timed
                as1105_device_sim #(.PART(PART), .DIGITS(DIGITS), .DIGIT_RATE_HZ(DIGIT_RATE_HZ)) chip (
                    .clk(clk), .din(din_pin), .load(load), .dout(dout_pin), .dig(dig_pin), .seg(seg_pin),
                    .registers(own_registers)
                );
            end else begin : synthesizable
                wire clk_in, din_in, load_in;

                as1105_pins #(.PART(PART)) pins (
                    .clk_pin(clk), .din_pin(din_pin), .load_pin(load),
                    .clk(clk_in), .din(din_in), .load(load_in)
                );

                if (PART == 1105) begin : part
                    as1105 #(.DIGIT_RATE_HZ(DIGIT_RATE_HZ), .CLK_REF_HZ(CLK_REF_HZ)) chip (
                        .clk_ref(clock.clk_ref), .clk(clk_in), .din(din_in), .load(load_in),
                        .dout(dout_pin), .dig(dig_pin), .seg(seg_pin)
                    );
                end else if (PART == 7219) begin : part
                    max7219 #(.DIGIT_RATE_HZ(DIGIT_RATE_HZ), .CLK_REF_HZ(CLK_REF_HZ)) chip (
                        .clk_ref(clock.clk_ref), .clk(clk_in), .din(din_in), .load(load_in),
                        .dout(dout_pin), .dig(dig_pin), .seg(seg_pin)
                    );
                end else begin : part
                    max7221 #(.DIGIT_RATE_HZ(DIGIT_RATE_HZ), .CLK_REF_HZ(CLK_REF_HZ)) chip (
                        .clk_ref(clock.clk_ref), .clk(clk_in), .din(din_in), .cs(load_in),
                        .dout(dout_pin), .dig(dig_pin), .seg(seg_pin)
                    );
                end

                if (PROBED) begin : probed
                    assign own_registers = part.chip.device.core.registers.by_address;
                end else begin : unprobed
                    assign own_registers = 128'd0;
                end
            end

            assign dig[DIGITS*d +: DIGITS] = dig_pin;
            assign seg[8*d +: 8]           = seg_pin;
            assign registers[128*d +: 128] = PROBED ? own_registers : 128'd0;
        end
    endgenerate

endmodule

`default_nettype wire
