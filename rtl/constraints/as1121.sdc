# Quartus constraints for as1121. Change the port names to yours.
# Written by tb/flows/synth/constraints.py. No vendor's tool has read it.

# The period of clk_ref in ns. It must match CLK_REF_HZ.
set ref_period 10
create_clock -name clk_ref -period $ref_period [get_ports {clk_ref}]

# The chip's own clocks, at the datasheet's highest rates.
create_clock -name clk -period 33.333 [get_ports {clk}]
create_clock -name gsclk -period 100 [get_ports {gsclk}]
create_clock -name ld -period 43.478 [get_ports {ld}]

# Only the datasheet's timing keeps these apart, so clock skew counts.
set_max_delay -from [get_clocks clk] -to [get_clocks ld] 12
set_min_delay -from [get_clocks clk] -to [get_clocks ld] -32
set_max_delay -from [get_clocks ld] -to [get_clocks clk] 32
set_min_delay -from [get_clocks ld] -to [get_clocks clk] -12

# Every other crossing is bounded too. Clock groups or false paths would undo that.
set_max_delay -from [get_clocks clk_ref] -to [get_clocks clk] 25
set_min_delay -from [get_clocks clk_ref] -to [get_clocks clk] -100
set_max_delay -from [get_clocks clk_ref] -to [get_clocks gsclk] 25
set_min_delay -from [get_clocks clk_ref] -to [get_clocks gsclk] -100
set_max_delay -from [get_clocks clk_ref] -to [get_clocks ld] 25
set_min_delay -from [get_clocks clk_ref] -to [get_clocks ld] -100
set_max_delay -from [get_clocks clk] -to [get_clocks clk_ref] $ref_period
set_min_delay -from [get_clocks clk] -to [get_clocks clk_ref] -100
set_max_delay -from [get_clocks clk] -to [get_clocks gsclk] 25
set_min_delay -from [get_clocks clk] -to [get_clocks gsclk] -100
set_max_delay -from [get_clocks gsclk] -to [get_clocks clk_ref] $ref_period
set_min_delay -from [get_clocks gsclk] -to [get_clocks clk_ref] -100
set_max_delay -from [get_clocks gsclk] -to [get_clocks clk] 25
set_min_delay -from [get_clocks gsclk] -to [get_clocks clk] -100
set_max_delay -from [get_clocks gsclk] -to [get_clocks ld] 25
set_min_delay -from [get_clocks gsclk] -to [get_clocks ld] -100
set_max_delay -from [get_clocks ld] -to [get_clocks clk_ref] $ref_period
set_min_delay -from [get_clocks ld] -to [get_clocks clk_ref] -100
set_max_delay -from [get_clocks ld] -to [get_clocks gsclk] 25
set_min_delay -from [get_clocks ld] -to [get_clocks gsclk] -100

# The data pin's setup and hold times, and a bound for every other pin.
set_input_delay -clock clk -max 21.333 [get_ports {sdi}]
set_input_delay -clock clk -min 12 [get_ports {sdi}]
set_max_delay -from [get_ports {mode oen pd led_open[*] temp_warn temp_error}] 10
set_min_delay -from [get_ports {mode oen pd led_open[*] temp_warn temp_error}] -100
set_max_delay -from [all_registers] -to [get_ports {sdo xerr out[*] dc[*]}] 15
set_min_delay -from [all_registers] -to [get_ports {sdo xerr out[*] dc[*]}] -100
