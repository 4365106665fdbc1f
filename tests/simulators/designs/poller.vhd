-- The same circuit as poller.v.
library ieee;
use ieee.std_logic_1164.all;

entity poller is
  generic (FAULT : natural := 0);
  port (clk, rst_n, go : in std_logic; letter : in std_logic_vector(7 downto 0);
        e, rs, rw : out std_logic := '0'; db : inout std_logic_vector(7 downto 0));
end entity;

architecture rtl of poller is
  signal step                   : natural range 0 to 3;
  signal index                  : natural range 0 to 5;
  signal polling, busy, driving : boolean;
  signal word                   : std_logic_vector(7 downto 0);
  signal is_data                : std_logic;
begin
  word    <= x"38" when index = 0 else x"0C" when index = 1 else x"01" when index = 2 else letter when index = 3 else x"4B";
  is_data <= '1' when index > 2 and not polling else '0';
  db      <= word when driving else (others => 'Z');

  process (clk)
  begin
    if rising_edge(clk) then
      if rst_n = '0' then
        step <= 0; index <= 0; polling <= false; busy <= false;
      elsif go = '1' and index < 5 then
        step <= (step + 1) mod 4;
        if step = 0 then
          if polling then rw <= '1'; else rw <= '0'; end if;
          driving <= FAULT = 2 or (not polling and not (FAULT = 4 and index = 4));
          if FAULT /= 1 then rs <= is_data; end if;
        elsif step = 1 then
          e <= '1'; rs <= is_data;
        elsif step = 2 then
          e <= '0'; busy <= FAULT /= 2 and FAULT /= 3 and db(7) = '1';
        else
          polling <= not polling or busy;
          if polling and not busy then index <= index + 1; end if;
        end if;
      end if;
    end if;
  end process;
end architecture;
