# Vivado constraints for as1105_controller. Change the port names to yours.
# Written by tb/flows/synth/constraints.py. No vendor's tool has read it.

# Only the pins to the chips are here. Constrain clk yourself.

# The controller spaces its edges in whole clocks, so its pins must be equally late.
set_property IOB TRUE [get_ports {led_clk led_din led_load}]
set_max_delay -datapath_only -from [all_registers] -to [get_ports {led_clk led_din led_load}] 10
