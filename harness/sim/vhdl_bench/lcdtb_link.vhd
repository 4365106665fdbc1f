-- The simulator's end of the link, in VHDL-93. protocol.rs describes the commands and the answers.
library ieee;
use ieee.std_logic_1164.all;
use work.lcdtb_pipes.all;

entity lcdtb_link is
  generic (has_panel : boolean);
  port (
    pins         : out std_ulogic_vector(19 downto 0) := x"00FF1";
    query        : out std_logic_vector(23 downto 0)  := x"000000";
    changes      : out natural                        := 0;
    started      : out boolean                        := false;
    sample       : out boolean                        := false;
    bus_levels   : in  std_ulogic_vector(19 downto 0);
    panel        : in  std_ulogic_vector(59 downto 0);
    probed       : in  std_logic_vector(30 downto 0);
    probed_width : in  natural);
end entity;

architecture behaviour of lcdtb_link is
  constant APPLY_INPUTS  : integer := 1;
  constant RUN           : integer := 2;
  constant REPORT_LEVELS : integer := 3;
  constant SAMPLE_PROBE  : integer := 4;
  constant DUMP          : integer := 5;
  -- VHDL cannot tell a process that nothing more is due at this time, so it waits this many delta cycles.
  constant SETTLING_DELTAS : integer := 32;

  type bit_of_level is array (std_ulogic) of natural;
  constant IS_HIGH         : bit_of_level := ('1' | 'H' => 1, others => 0);
  constant HIGH_OR_UNKNOWN : bit_of_level := ('0' | 'L' | 'Z' => 0, others => 1);
  constant NO_LEVEL        : bit_of_level := ('0' | 'L' | '1' | 'H' => 0, others => 1);

  function number(levels : std_ulogic_vector; meaning : bit_of_level) return natural is
    variable sum : natural := 0;
  begin
    for place in levels'range loop
      sum := sum * 2 + meaning(levels(place));
    end loop;
    return sum;
  end function;
begin
  process
    variable command, first, second, third : integer;
    variable pins_now                      : natural := 16#00FF1#;
    variable query_now                     : natural := 0;
    variable samples                       : boolean := false;
    variable answer                        : fields  := (others => 0);

    procedure settle is
    begin
      for delta in 1 to SETTLING_DELTAS loop
        wait for 0 ns;
      end loop;
    end procedure;

    procedure apply is
      constant LEVELS : std_ulogic_vector(0 to 1) := "01";
    begin
      -- Only what differs is assigned, since each assignment costs the simulator a transaction.
      for place in 0 to 19 loop
        exit when first / 2 ** place = pins_now / 2 ** place;
        pins(place) <= LEVELS(first / 2 ** place mod 2);
      end loop;
      for place in 0 to 23 loop
        exit when second / 2 ** place = query_now / 2 ** place;
        query(place) <= LEVELS(second / 2 ** place mod 2);
      end loop;
      pins_now  := first;
      query_now := second;
      changes   <= third;
      settle;
    end procedure;

    procedure run_for(length : time; watch_bus, watch_panel : boolean) is
      constant began        : time                           := now;
      constant bus_before   : std_ulogic_vector(19 downto 0) := bus_levels;
      constant panel_before : std_ulogic_vector(59 downto 0) := panel;
    begin
      started <= true;
      loop
        if watch_panel then
          wait on bus_levels, panel for began + length - now;
        elsif watch_bus then
          wait on bus_levels for began + length - now;
        else
          wait for length;
        end if;
        answer(1) := (now - began) / 1 ps;
        -- The other end counts whole picoseconds.
        if began + answer(1) * 1 ps < now then
          answer(1) := answer(1) + 1;
          wait for began + answer(1) * 1 ps - now;
        end if;
        settle;
        exit when now = began + length or (watch_bus and bus_levels /= bus_before)
          or (watch_panel and panel /= panel_before);
      end loop;
    end procedure;
  begin
    receive(command, first, second, third);
    case command is
      when APPLY_INPUTS => apply;
      when RUN          => run_for(first * 1 ps, second = 1, third = 1);
      when REPORT_LEVELS =>
        answer(2) := number(bus_levels, HIGH_OR_UNKNOWN);
        answer(3) := number(bus_levels, NO_LEVEL);
        if has_panel then
          for part in 0 to 2 loop
            answer(4 + part) := number(panel(20 * part + 19 downto 20 * part), IS_HIGH);
          end loop;
        end if;
        send(answer);
      when SAMPLE_PROBE =>
        samples := not samples;
        sample  <= samples;
        settle;
        answer(7) := number(to_stdulogicvector(probed), IS_HIGH);
        answer(8) := number(to_stdulogicvector(probed), NO_LEVEL);
        answer(9) := probed_width;
      when DUMP => null;
      when others =>
        report "lcdtb has closed the link" severity failure;
        wait;
    end case;
  end process;
end architecture;
