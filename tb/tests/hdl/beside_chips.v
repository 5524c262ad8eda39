// A chain of Verilog chips, and spare inputs for a stand-in to drive beside it.
`timescale 1ns / 1ps
`default_nettype none

module beside_chips #(
    parameter CHIP = "as1122",
    parameter DEVICES = 1,
    parameter VARIANT = "",
    parameter MIN_CORNER = 0,
    parameter MAX_CORNER = 0
) (
    input wire clk, sdi, ld, mode, oen, gsclk, pd, test, rst,
    input wire [16*DEVICES-1:0] led_open, led_short,
    input wire [DEVICES-1:0] temp_warn, temp_error,
    output wire chip_sdo, chip_clko, chip_error,
    input wire own_sdo, own_clko, own_error,
    output wire used
);
  // Icarus drops signals that nothing reads.
  assign used = ^{own_sdo, own_clko, own_error};

  generate
    if (CHIP == "as1122") begin : as1122
      as1122_chain #(.DEVICES(DEVICES), .MIN_CORNER(MIN_CORNER), .MAX_CORNER(MAX_CORNER)) chain (
          .clki(clk), .sdi(sdi), .rst(rst), .led_open(led_open[12*DEVICES-1:0]),
          .temp_warn(temp_warn), .temp_error(temp_error),
          .clko(chip_clko), .sdo(chip_sdo), .irq(chip_error), .out(), .dc()
      );
    end else if (CHIP == "as1121") begin : as1121
      as1121_chain #(.DEVICES(DEVICES), .VARIANT(VARIANT)) chain (
          .clk(clk), .sdi(sdi), .mode(mode), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(pd),
          .led_open(led_open), .temp_warn(temp_warn), .temp_error(temp_error),
          .sdo(chip_sdo), .xerr(chip_error), .out(), .dc()
      );
    end else if (CHIP == "as1112") begin : as1112
      as1112_chain #(.DEVICES(DEVICES), .VARIANT(VARIANT)) chain (
          .clk(clk), .sdi(sdi), .mode(mode), .ld(ld), .oen(oen), .gsclk(gsclk), .pd(pd),
          .test(test), .led_open(led_open), .led_short(led_short),
          .temp_warn(temp_warn), .temp_error(temp_error),
          .sdo(chip_sdo), .xerr(chip_error), .out(), .dc()
      );
    end else if (CHIP == "max7221") begin : max7221
      max7221_chain #(.DEVICES(DEVICES)) chain (
          .clk(clk), .din(sdi), .cs(ld), .dout(chip_sdo), .dig(), .seg()
      );
    end else begin : as1105
      as1105_chain #(.DEVICES(DEVICES)) chain (
          .clk(clk), .din(sdi), .load(ld), .dout(chip_sdo), .dig(), .seg()
      );
    end
  endgenerate
endmodule

`default_nettype wire
