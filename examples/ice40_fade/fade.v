// A wave of light that travels along a chain of AS1122s, for the iCEBreaker.
`timescale 1ns/1ps
`default_nettype none

module fade #(
    parameter CLK_HZ = 12_000_000,
    parameter DEVICES = 2,
    parameter PICTURE_HZ = 50  // the wave repeats after 128 pictures
) (
    input  wire clk,
    input  wire button_n,        // starts again
    output reg  fault_n = 1'b1,  // low once a device has reported an open LED or too much heat
    output wire led_clki,
    output wire led_sdi,
    input  wire led_sdo
);

    localparam CHANNELS = 12 * DEVICES;
    localparam PICTURE_CLOCKS = CLK_HZ / PICTURE_HZ;

    reg [1:0] pressed = 2'b00;
    always @(posedge clk) pressed <= {pressed[0], !button_n};
    wire rst = pressed[1];

    reg [$clog2(PICTURE_CLOCKS)-1:0] timer = 0;
    reg [$clog2(CHANNELS)-1:0] channel = 0;
    reg [6:0] picture = 7'd0;
    reg tvalid = 1'b0;

    wire tready;
    wire tlast = channel == CHANNELS - 1;

    // A triangle, squared because the eye is more sensitive to changes in dim light.
    wire [6:0]  phase = picture + 7'd5 * channel;
    wire [5:0]  level = phase[6] ? ~phase[5:0] : phase[5:0];
    wire [15:0] tdata = level * level;

    wire        status_valid, status_temp_warn, status_temp_error;
    wire [11:0] status_open;

    always @(posedge clk) begin
        timer <= timer == PICTURE_CLOCKS - 1 ? 0 : timer + 1'b1;
        if (timer == 0) tvalid <= 1'b1;
        if (tvalid && tready) begin
            channel <= tlast ? 0 : channel + 1'b1;
            if (tlast) {tvalid, picture} <= {1'b0, picture + 7'd1};
        end
        if (status_valid && (|status_open || status_temp_warn || status_temp_error))
            fault_n <= 1'b0;
        if (rst) begin
            {timer, channel, picture, tvalid} <= 0;
            fault_n <= 1'b1;
        end
    end

    as1122_controller #(.CLK_HZ(CLK_HZ), .DEVICES(DEVICES)) controller (
        .clk(clk), .rst(rst),
        .s_axis_tdata(tdata), .s_axis_tdest(1'b0), .s_axis_tlast(tlast),
        .s_axis_tvalid(tvalid), .s_axis_tready(tready), .frame_dropped(),
        .command(3'b100),  // thermal shutdown on
        .status_request(tvalid && tready && tlast && picture == 7'd127),
        .status_valid(status_valid), .status_device(), .status_open(status_open),
        .status_temp_warn(status_temp_warn), .status_temp_error(status_temp_error),
        .status_power_on(),
        .led_clki(led_clki), .led_sdi(led_sdi), .led_sdo(led_sdo)
    );

endmodule

`default_nettype wire
