# Vivado constraints for as1105. Change the port names to yours.
# Written by tb/flows/synth/constraints.py. No vendor's tool has read it.

# The period of clk_ref in ns. It must match CLK_REF_HZ.
set ref_period 10
create_clock -name clk_ref -period $ref_period [get_ports {clk_ref}]

# The chip's own clocks, at the datasheet's highest rates.
create_clock -name clk -period 100 [get_ports {clk}]
create_clock -name load -period 100 [get_ports {load}]

# Only the datasheet's timing keeps these apart, so clock skew counts.
set_max_delay -from [get_clocks load] -to [get_clocks clk] 50
set_min_delay -from [get_clocks load] -to [get_clocks clk] 0

# Every other crossing is bounded too. Clock groups or false paths would undo that.
set_max_delay -datapath_only -from [get_clocks clk_ref] -to [get_clocks clk] 25
set_max_delay -datapath_only -from [get_clocks clk_ref] -to [get_clocks load] 25
set_max_delay -datapath_only -from [get_clocks clk] -to [get_clocks clk_ref] $ref_period
set_max_delay -datapath_only -from [get_clocks clk] -to [get_clocks load] 25
set_max_delay -datapath_only -from [get_clocks load] -to [get_clocks clk_ref] $ref_period

# The data pin's setup and hold times, and a bound for every other pin.
set_input_delay -clock clk -max 75 [get_ports {din}]
set_input_delay -clock clk -min 0 [get_ports {din}]
set_max_delay -datapath_only -from [all_registers] -to [get_ports {dout dig[*] seg[*]}] 15
