# Quartus constraints for led_display. Change the port names to yours.
# Written by tb/flows/synth/constraints.py. No vendor's tool has read it.

# Only the pins to the chips are here. Constrain clk yourself.

# The controller spaces its edges in whole clocks, so its pins must be equally late.
set_max_skew -to [get_ports {led_clk led_sdi[*] led_mode led_ld led_oen led_gsclk led_row[*] led_row_address[*] led_row_enable}] 3
set_max_delay -from [all_registers] -to [get_ports {led_clk led_sdi[*] led_mode led_ld led_oen led_gsclk led_row[*] led_row_address[*] led_row_enable}] 10
set_min_delay -from [all_registers] -to [get_ports {led_clk led_sdi[*] led_mode led_ld led_oen led_gsclk led_row[*] led_row_address[*] led_row_enable}] -100

# The round trip has 18 ns or more for the FPGA's pins and the board.
set_max_delay -from [get_ports {led_sdo[*]}] 4
set_min_delay -from [get_ports {led_sdo[*]}] -100
