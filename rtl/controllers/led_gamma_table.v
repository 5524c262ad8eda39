`timescale 1ns/1ps
`default_nettype none

// Internal to led_display: a ROM that turns a value of 8 bits into greyscale of 12.
module led_gamma_table #(
    parameter FILE = ""  // 256 entries for $readmemh, in place of the table below
) (
    input  wire        clk,
    input  wire [7:0]  value,
    output reg  [11:0] greyscale  // one clock after the value
);

    // 4095 x (value / 255) ^ 2.2, rounded, from value 0 on. The table is written out because not
    // every synthesis tool computes with real numbers.
    localparam [256*12-1:0] GAMMA_2_2 = {
        192'h000_000_000_000_000_001_001_002_002_003_003_004_005_006_007_008,
        192'h009_00b_00c_00e_00f_011_013_015_017_019_01b_01d_020_022_025_028,
        192'h02b_02e_031_034_037_03b_03e_042_046_049_04d_052_056_05a_05f_063,
        192'h068_06d_072_077_07c_081_087_08c_092_098_09e_0a4_0aa_0b0_0b6_0bd,
        192'h0c4_0ca_0d1_0d8_0e0_0e7_0ee_0f6_0fe_105_10d_115_11e_126_12e_137,
        192'h140_148_151_15b_164_16d_177_180_18a_194_19e_1a8_1b3_1bd_1c8_1d3,
        192'h1dd_1e8_1f4_1ff_20a_216_221_22d_239_245_252_25e_26b_277_284_291,
        192'h29e_2ab_2b9_2c6_2d4_2e2_2f0_2fe_30c_31a_329_337_346_355_364_374,
        192'h383_392_3a2_3b2_3c2_3d2_3e2_3f3_403_414_425_436_447_458_46a_47b,
        192'h48d_49f_4b1_4c3_4d5_4e8_4fa_50d_520_533_546_55a_56d_581_595_5a9,
        192'h5bd_5d1_5e5_5fa_60f_624_639_64e_663_679_68e_6a4_6ba_6d0_6e6_6fd,
        192'h713_72a_741_758_76f_786_79e_7b6_7cd_7e5_7fd_816_82e_847_85f_878,
        192'h891_8ab_8c4_8de_8f7_911_92b_945_960_97a_995_9af_9ca_9e6_a01_a1c,
        192'ha38_a54_a6f_a8c_aa8_ac4_ae1_afd_b1a_b37_b54_b72_b8f_bad_bcb_be9,
        192'hc07_c25_c44_c62_c81_ca0_cbf_cdf_cfe_d1e_d3e_d5d_d7e_d9e_dbe_ddf,
        192'he00_e21_e42_e63_e84_ea6_ec8_eea_f0c_f2e_f50_f73_f96_fb9_fdc_fff
    };

    reg [11:0] entries [0:255];

    generate
        if (FILE != "") begin : from_file
            initial $readmemh(FILE, entries);
        end else begin : built_in
            integer n;

            initial for (n = 0; n < 256; n = n + 1) entries[n] = GAMMA_2_2[12*(255 - n) +: 12];
        end
    endgenerate

    always @(posedge clk) greyscale <= entries[value];

endmodule

`default_nettype wire
