-- Shows "Hi" a letter at a time, and then goes on counting for ever. A step is 1 ms at 2 MHz.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity counting is
  port (clk_2mhz, start : in std_logic; lcd_e, lcd_rs : out std_logic; lcd_db : out std_logic_vector(7 downto 0));
end;

architecture rtl of counting is
  signal ticks : unsigned(10 downto 0);
  signal step  : unsigned(23 downto 0);
  signal word  : std_logic_vector(11 downto 0);
begin
  with to_integer(step) select word <=
    x"238" when 50, x"20C" when 60, x"201" when 70, x"348" when 80, x"369" when 580, x"000" when others;

  process (clk_2mhz)
  begin
    if rising_edge(clk_2mhz) then
      if start = '1' then
        ticks <= ticks + 1;
      end if;
      if ticks = 1999 then
        ticks <= (others => '0');
        step  <= step + 1;
      end if;
      if ticks = 1 then
        lcd_rs <= word(8);
        lcd_db <= word(7 downto 0);
      end if;
      lcd_e <= '0';
      if ticks > 2 and ticks < 9 then
        lcd_e <= word(9);
      end if;
    end if;
  end process;
end;
