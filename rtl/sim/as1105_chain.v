// A daisy chain of AS1105s. Simulation only.
//
// Device 0 is nearest the host and has the low bits of each wide port. device[d].dout_pin, dig_pin
// and seg_pin are the outputs of one chip.

`timescale 1ns/1ps
`default_nettype none

module as1105_chain #(
    parameter integer DEVICES       = 1,
    parameter integer DIGIT_RATE_HZ = 3200,
    parameter integer CLK_REF_HZ    = 0  // 0: as1105_sim; otherwise as1105, on a clock made here
) (
    input  wire                 clk,
    input  wire                 din,
    input  wire                 load,
    output wire                 dout,
    output wire [4*DEVICES-1:0] dig,
    output wire [8*DEVICES-1:0] seg
);

    genvar d;
    generate
        if (DEVICES < 1) begin : bad_length
            as1105_chain_needs_DEVICES_of_at_least_1 stop ();
        end

        if (CLK_REF_HZ != 0) begin : clock
            wire clk_ref;

            led_ref_clock #(.CLK_REF_HZ(CLK_REF_HZ)) source (.clk_ref(clk_ref));
        end

        for (d = 0; d < DEVICES; d = d + 1) begin : device
            wire       din_pin, dout_pin;
            wire [3:0] dig_pin;
            wire [7:0] seg_pin;

            if (d == 0) begin : from_host
                assign din_pin = din;
            end else begin : from_neighbour
                assign din_pin = device[d-1].dout_pin;
            end
            if (d == DEVICES - 1) begin : to_host
                assign dout = dout_pin;
            end

            if (CLK_REF_HZ == 0) begin : sim
                as1105_sim #(.DIGIT_RATE_HZ(DIGIT_RATE_HZ)) chip (
                    .clk(clk), .din(din_pin), .load(load), .dout(dout_pin), .dig(dig_pin), .seg(seg_pin)
                );
            end else begin : synthesizable
                wire clk_in, din_in, load_in, load_late;

                as1105_pins pins (
                    .clk_pin(clk), .din_pin(din_pin), .load_pin(load),
                    .clk(clk_in), .din(din_in), .load(load_in)
                );

                // tCSH is 0: within one time step CLK acts first.
                led_delta_delay #(.ROUNDS(2)) load_order (.d(load_in), .q(load_late));

                as1105 #(.DIGIT_RATE_HZ(DIGIT_RATE_HZ), .CLK_REF_HZ(CLK_REF_HZ)) chip (
                    .clk_ref(clock.clk_ref), .clk(clk_in), .din(din_in), .load(load_late),
                    .dout(dout_pin), .dig(dig_pin), .seg(seg_pin)
                );
            end

            assign dig[4*d +: 4] = dig_pin;
            assign seg[8*d +: 8] = seg_pin;
        end
    endgenerate

endmodule

`default_nettype wire
