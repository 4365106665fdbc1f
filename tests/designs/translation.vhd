-- Each byte that this writes depends on something that GHDL's Verilog loses or gets wrong.
library ieee; use ieee.std_logic_1164.all;

entity table is
  port (level : in std_logic_vector(7 downto 0); pins : inout std_logic_vector(7 downto 0); drive : in std_logic;
        fixed : out std_logic_vector(7 downto 0) := x"50");
end;
architecture rtl of table is
begin
  pins <= level when drive = '1' else (others => 'Z');
  fixed(0) <= '1';
end;

library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;

entity sender is
  port (clk : in std_logic; e, rs : out std_logic := '0'; db : inout std_logic_vector(7 downto 0));
end;
architecture rtl of sender is
  subtype byte is std_logic_vector(7 downto 0);
  type row is array (0 to 3) of byte;
  type phase is (present, strobe, hold);
  component table is
    port (pins : inout byte; drive : in std_logic; level : in byte; fixed : out byte);
  end component;
  signal text : row := (x"4E", x"3A", x"2D", x"30");
  signal state : phase := present;
  signal n : integer range 0 to 8 := 0;
  signal chosen, latched, fixed : byte;
  signal posedge, always, initial : std_logic := '0';
begin
  process (clk)
    variable clocks : integer := 0;
  begin
    if rising_edge(clk) then
      text(3) <= x"37";
      case state is
        when present => clocks := clocks + 1; if clocks = 3 then state <= strobe; end if;
        when strobe => e <= '1'; clocks := clocks + 1; state <= hold;
        when hold => e <= '0'; clocks := 0; state <= present;
      end case;
      posedge <= '1' when state = hold else '0';
      if posedge = '1' and n < 8 then n <= n + 1; end if;
    end if;
  end process;

  always <= '1' when state = present else '0';
  initial <= '1' when state /= present or posedge = '1' else '0';
  rs <= '0' when n = 0 else '1';
  chosen <= x"0C" when n = 0 else text(n - 1) when n < 5 else fixed when n = 5
    else std_logic_vector(minimum(to_signed(91 + n, 8), to_signed(98, 8)));
  pad : table port map (db, initial, latched, fixed);
  process (always, chosen) begin if always = '1' then latched <= chosen; end if; end process;
end;
