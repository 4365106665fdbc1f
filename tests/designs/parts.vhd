-- Each byte comes from something that gets a constant in one branch, and is partly assigned in another.
library ieee; use ieee.std_logic_1164.all;

entity parts is
  port (clk : in std_logic; e, rs : out std_logic := '0'; db : out std_logic_vector(7 downto 0));
end;
architecture rtl of parts is
  subtype byte is std_logic_vector(7 downto 0);
  type row is array (0 to 2) of byte;
  type pair is record first, second : byte; end record;
  signal ticks : integer range 0 to 63 := 0;
  signal plain, unclocked, after_reset, from_variable : byte;
  signal rising : std_logic_vector(0 to 7);
  signal text : row;
  signal fields : pair;
  signal reset : std_logic;
begin
  reset <= '1' when ticks = 1 else '0';
  process (clk, reset)
  begin
    if reset = '1' then after_reset <= x"41";
    elsif rising_edge(clk) then
      if ticks = 62 then after_reset(3 downto 0) <= x"0"; end if;
    end if;
  end process;

  process (ticks)
  begin
    if ticks < 62 then unclocked <= x"42";
    else unclocked(7 downto 4) <= x"0"; unclocked(3 downto 0) <= x"F";
    end if;
  end process;

  process (clk)
    variable held : byte;
  begin
    if rising_edge(clk) then
      case ticks is
        when 1 =>
          plain <= x"43"; rising <= x"45"; held := x"46";
          text <= (x"47", x"48", x"49"); fields <= (x"4A", x"4B");
        when 62 =>
          plain(2) <= '0'; rising(0 to 2) <= "000"; held(0) := '1';
          text(0) <= x"00"; text(1)(2) <= '1'; fields.first(1) <= '0';
        when others => null;
      end case;
      from_variable <= held;
      if ticks < 61 then ticks <= ticks + 1; end if;
      e <= '0';
      if ticks mod 4 = 2 and ticks > 4 and ticks < 52 then e <= '1'; end if;
      case ticks / 4 is
        when 1 => db <= x"0C";
        when 2 => db <= after_reset; rs <= '1';
        when 3 => db <= unclocked;
        when 4 => db <= plain;
        when 5 => db <= x"44";
        when 6 => db <= rising;
        when 7 => db <= from_variable;
        when 8 to 10 => db <= text(ticks / 4 - 8);
        when 11 => db <= fields.first;
        when 12 => db <= fields.second;
        when others => db(1 downto 0) <= "00";
      end case;
    end if;
  end process;
end;
