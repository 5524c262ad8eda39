# Quartus constraints for as1122. Change the port names to yours.
# Written by tb/flows/synth/constraints.py. No vendor's tool has read it.

# The period of clk_ref in ns. It must match CLK_REF_HZ.
set ref_period 10
create_clock -name clk_ref -period $ref_period [get_ports {clk_ref}]

# The chip's own clocks, at the datasheet's highest rates.
create_clock -name clki -period 200 [get_ports {clki}]
create_clock -name clko -period 200 [get_pins -compatibility_mode {*forwarding|clk *sdo_bit|clk}]

# Every other crossing is bounded too. Clock groups or false paths would undo that.
set_max_delay -from [get_clocks clk_ref] -to [get_clocks clki] 25
set_min_delay -from [get_clocks clk_ref] -to [get_clocks clki] -100
set_max_delay -from [get_clocks clk_ref] -to [get_clocks clko] 25
set_min_delay -from [get_clocks clk_ref] -to [get_clocks clko] -100
set_max_delay -from [get_clocks clki] -to [get_clocks clk_ref] $ref_period
set_min_delay -from [get_clocks clki] -to [get_clocks clk_ref] -100
set_max_delay -from [get_clocks clki] -to [get_clocks clko] 25
set_min_delay -from [get_clocks clki] -to [get_clocks clko] -100
set_max_delay -from [get_clocks clko] -to [get_clocks clk_ref] $ref_period
set_min_delay -from [get_clocks clko] -to [get_clocks clk_ref] -100
set_max_delay -from [get_clocks clko] -to [get_clocks clki] 25
set_min_delay -from [get_clocks clko] -to [get_clocks clki] -100

# The data pin's setup and hold times, and a bound for every other pin.
set_input_delay -clock clki -max 188 [get_ports {sdi}]
set_input_delay -clock clki -min 12 [get_ports {sdi}]
set_max_delay -from [get_ports {rst led_open[*] temp_warn temp_error}] 10
set_min_delay -from [get_ports {rst led_open[*] temp_warn temp_error}] -100
set_max_delay -from [all_registers] -to [get_ports {clko sdo irq out[*] dc[*]}] 15
set_min_delay -from [all_registers] -to [get_ports {clko sdo irq out[*] dc[*]}] -100
