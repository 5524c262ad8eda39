-- VHDL ports for a host and a stand-in: single bits, vectors in both directions and a weak level.
library ieee;
use ieee.std_logic_1164.all;

entity vhdl_pins is
  port (
    to_chip   : in  std_logic_vector(7 downto 0);
    from_chip : in  std_logic_vector(0 to 2);
    gsclk     : in  std_logic;
    serial_in : in  std_logic;
    weak_low  : out std_logic;
    received  : out std_logic_vector(0 to 3)
  );
end entity;

architecture wires of vhdl_pins is
begin
  weak_low <= 'L';
  received <= from_chip & serial_in;
end architecture;
