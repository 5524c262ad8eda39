-- The bar graph in VHDL, for the same test.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity bar_graph is
  port (
    clk, reset        : in  std_logic;  -- 50 MHz
    length            : in  unsigned(5 downto 0);
    led_clki, led_sdi : out std_logic
  );
end entity;

architecture rtl of bar_graph is
  constant LEDS : natural := 36;
  signal frame : std_logic_vector(8 + 12 * LEDS - 1 downto 0);
  signal shown : unsigned(5 downto 0);
  signal bits_left, phase, pause : natural;
begin
  led_sdi <= frame(frame'high);

  process (clk) begin
    if rising_edge(clk) then
      if reset = '1' then
        frame <= (others => '1');  -- the first frame is the dot correction
        frame(frame'high downto frame'high - 7) <= x"C1";
        bits_left <= 8 + 6 * LEDS;
        shown <= (others => '0');
        led_clki <= '0';
        phase <= 0;
        pause <= 0;
      elsif bits_left > 0 then
        phase <= (phase + 1) mod 10;
        if phase = 4 then
          led_clki <= '1';
        elsif phase = 9 then
          led_clki <= '0';
          frame <= frame(frame'high - 1 downto 0) & '0';
          bits_left <= bits_left - 1;
          pause <= 200;  -- after the last bit, 4 us of silence latch the frame
        end if;
      elsif pause > 0 then
        pause <= pause - 1;
      elsif length /= shown then
        frame <= (others => '0');
        frame(frame'high downto frame'high - 7) <= x"C2";
        for led in 0 to LEDS - 1 loop
          if led < length then
            frame(12 * led + 11 downto 12 * led) <= x"FFF";
          end if;
        end loop;
        bits_left <= frame'length;
        shown <= length;
      end if;
    end if;
  end process;
end architecture;
