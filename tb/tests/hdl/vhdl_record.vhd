-- A controller's pins in a record port, which GHDL does not show to cocotb.
library ieee;
use ieee.std_logic_1164.all;

package led_port is
  type led_pins is record
    clk, din, load : std_logic;
  end record;
end package;

library ieee;
use ieee.std_logic_1164.all;
use work.led_port.all;

entity vhdl_record is
  port (led : out led_pins; spi_clk : in std_logic);
end entity;

architecture idle of vhdl_record is
begin
  led <= (others => '0');
end architecture;
