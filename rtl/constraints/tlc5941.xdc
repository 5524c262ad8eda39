# Vivado constraints for tlc5941. Change the port names to yours.
# Written by tb/flows/synth/constraints.py. No vendor's tool has read it.

# The period of clk_ref in ns. It must match CLK_REF_HZ.
set ref_period 10
create_clock -name clk_ref -period $ref_period [get_ports {clk_ref}]

# The chip's own clocks, at the datasheet's highest rates.
create_clock -name sclk -period 33.333 [get_ports {sclk}]
create_clock -name gsclk -period 33.333 [get_ports {gsclk}]
create_clock -name xlat -period 40 [get_ports {xlat}]

# Only the datasheet's timing keeps these apart, so clock skew counts.
set_max_delay -from [get_clocks sclk] -to [get_clocks xlat] 26
set_min_delay -from [get_clocks sclk] -to [get_clocks xlat] -10
set_max_delay -from [get_clocks xlat] -to [get_clocks sclk] 10
set_min_delay -from [get_clocks xlat] -to [get_clocks sclk] -26

# Every other crossing is bounded too. Clock groups or false paths would undo that.
set_max_delay -datapath_only -from [get_clocks clk_ref] -to [get_clocks sclk] 25
set_max_delay -datapath_only -from [get_clocks clk_ref] -to [get_clocks gsclk] 25
set_max_delay -datapath_only -from [get_clocks clk_ref] -to [get_clocks xlat] 25
set_max_delay -datapath_only -from [get_clocks sclk] -to [get_clocks clk_ref] $ref_period
set_max_delay -datapath_only -from [get_clocks sclk] -to [get_clocks gsclk] 25
set_max_delay -datapath_only -from [get_clocks gsclk] -to [get_clocks clk_ref] $ref_period
set_max_delay -datapath_only -from [get_clocks gsclk] -to [get_clocks sclk] 25
set_max_delay -datapath_only -from [get_clocks gsclk] -to [get_clocks xlat] 25
set_max_delay -datapath_only -from [get_clocks xlat] -to [get_clocks clk_ref] $ref_period
set_max_delay -datapath_only -from [get_clocks xlat] -to [get_clocks gsclk] 25

# The data pin's setup and hold times, and a bound for every other pin.
set_input_delay -clock sclk -max 28.333 [get_ports {sin}]
set_input_delay -clock sclk -min 3 [get_ports {sin}]
set_max_delay -datapath_only -from [get_ports {mode blank test led_open[*] temp_error}] 10
set_max_delay -datapath_only -from [all_registers] -to [get_ports {sout xerr out[*] dc[*]}] 15
