-- A write-only model in VHDL-2008 with no clock, whose state is in many forms for probes to read.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity store is
  port (e, rs : in std_logic; db : in unsigned(7 downto 0); lit : out boolean);
end entity;

architecture model of store is
  type rows is array (0 to 1, 0 to 63) of character;
  type power is (dark, shining);
  type flags is record
    display : power;
    cursor  : bit;
    spare   : unsigned(3 downto 0);
  end record;
  signal text  : rows := (others => (others => ' '));
  signal state : flags;
  signal moved : integer;
begin
  lit <= state.display = shining;
  process
    variable ac : natural range 0 to 127;
  begin
    wait until falling_edge(e);
    if rs then
      text(ac / 64, ac mod 64) <= character'val(to_integer(db)) after 1 us;
      ac := ac + 1;
    elsif db(7) then
      ac := to_integer(db(6 downto 0));
    elsif db(7 downto 3) = "00011" then
      moved <= moved - 1 when db(2) else moved + 1;
    elsif db(7 downto 3) = "00001" then
      state.display <= shining when db(2) else dark;
      state.cursor  <= to_bit(db(1));
    elsif db = 1 then
      text <= (others => (others => ' '));
      ac := 0;
    end if;
  end process;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity terminal is
  port (e, rs : in std_logic; db : in unsigned(7 downto 0); lit : out boolean);
end entity;

architecture structure of terminal is
begin
  used : entity work.store port map (e, rs, db, lit);
  idle : entity work.store port map ('0', rs, db, open);
end architecture;
