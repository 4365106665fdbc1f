library ieee; use ieee.std_logic_1164.all;
entity screen is
  port (e, rs : in std_logic; db : in std_logic_vector(7 downto 0); q : out std_logic);
end;
architecture a of screen is
begin
  process (e, rs) begin
    if e'event then
      q <= db(0) when db(1) = '1' else '0';
    end if;
  end process;
end;
