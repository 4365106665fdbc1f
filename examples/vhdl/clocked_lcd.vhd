-- An HD44780 clone in VHDL-93, with all of its state on one clock. It has no panel; a display would
-- read `ddram`, `cgram` and `offset`.
--
-- The bus holds its lines for only 10 ns after E falls, which is less than a clock. So E itself
-- catches them, and a toggle takes the news into the clock's domain.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity clocked_lcd is
  generic (CLOCK_HZ : positive := 10_000_000);  -- 10 MHz or more, to keep up with the bus
  port (
    clk : in    std_logic;
    rst : in    std_logic;
    e   : in    std_logic;
    rs  : in    std_logic;
    rw  : in    std_logic;
    db  : inout std_logic_vector(7 downto 0));
end entity;

architecture rtl of clocked_lcd is
  subtype byte is std_logic_vector(7 downto 0);
  type memory is array (natural range <>) of byte;
  subtype address is natural range 0 to 127;

  constant SHORT_WORK : natural := CLOCK_HZ / 1_000_000 * 35;
  constant LONG_WORK  : natural := CLOCK_HZ / 1_000_000 * 1_500;

  signal ddram    : memory(0 to 127);
  signal cgram    : memory(0 to 63);
  signal ac       : address;
  signal offset   : natural range 0 to 79;  -- How far the text has moved left
  signal in_cgram : boolean;

  signal display_on, cursor_on, blink_on          : std_logic;
  signal eight_bits, two_lines, increment, follow : boolean;

  signal pulse_rs, pulse_rw : std_logic;
  signal pulse_db           : byte;
  signal pulses             : boolean;  -- Toggles at the end of each pulse
  signal synchroniser       : boolean;
  signal pulses_seen        : boolean;

  -- In 4-bit mode a byte is two pulses on DB7-4.
  signal second_nibble : boolean;
  signal first_nibble  : std_logic_vector(3 downto 0);

  signal busy   : std_logic;
  signal answer : byte;
begin
  catch : process (e, rst)
  begin
    if rst = '1' then
      pulses <= false;
    elsif falling_edge(e) then
      pulses   <= not pulses;
      pulse_rs <= rs;
      pulse_rw <= rw;
      pulse_db <= to_x01(db);
    end if;
  end process;

  answer <= busy & std_logic_vector(to_unsigned(ac, 7)) when rs = '0' else
            cgram(ac mod 64) when in_cgram else
            ddram(ac);

  db <= (others => 'Z') when e /= '1' or rw /= '1' else
        answer(3 downto 0) & answer(3 downto 0) when second_nibble else
        answer;

  execute : process (clk)
    variable work_left : natural range 0 to LONG_WORK;
    variable to_blank  : natural range 0 to 128;  -- Clear writes one byte a clock

    procedure step_address(up : boolean) is
    begin
      if in_cgram and up then ac <= (ac + 1) mod 64;
      elsif in_cgram then ac <= (ac - 1) mod 64;
      elsif up and two_lines and ac = 16#27# then ac <= 16#40#;
      elsif up and ((two_lines and ac = 16#67#) or (not two_lines and ac = 16#4F#)) then ac <= 0;
      elsif up then ac <= (ac + 1) mod 128;
      elsif two_lines and ac = 16#40# then ac <= 16#27#;
      elsif two_lines and ac = 0 then ac <= 16#67#;
      elsif ac = 0 then ac <= 16#4F#;
      else ac <= ac - 1;
      end if;
    end procedure;

    procedure shift_display(to_the_left : boolean) is
      variable last : natural := 79;
    begin
      if two_lines then last := 39; end if;
      if to_the_left and offset >= last then offset <= 0;
      elsif to_the_left then offset <= offset + 1;
      elsif offset = 0 then offset <= last;
      else offset <= offset - 1;
      end if;
    end procedure;

    procedure home is
    begin
      ac       <= 0;
      offset   <= 0;
      in_cgram <= false;
      work_left := LONG_WORK;
    end procedure;

    procedure clear is
    begin
      home;
      increment <= true;
      to_blank := 128;
    end procedure;

    procedure instruction(code : byte) is
    begin
      if code(7) = '1' then
        ac       <= to_integer(unsigned(code(6 downto 0)));
        in_cgram <= false;
      elsif code(6) = '1' then
        ac       <= to_integer(unsigned(code(5 downto 0)));
        in_cgram <= true;
      elsif code(5) = '1' then
        eight_bits <= code(4) = '1';
        two_lines  <= code(3) = '1';
      elsif code(4 downto 3) = "11" then
        shift_display(code(2) = '0');
      elsif code(4) = '1' then
        step_address(code(2) = '1');
      elsif code(3) = '1' then
        display_on <= code(2);
        cursor_on  <= code(1);
        blink_on   <= code(0);
      elsif code(2) = '1' then
        increment <= code(1) = '1';
        follow    <= code(0) = '1';
      elsif code(1) = '1' then
        home;
      elsif code(0) = '1' then
        clear;
      end if;
    end procedure;

    procedure transfer(value : byte) is
    begin
      busy <= '1';
      work_left := SHORT_WORK;
      if pulse_rs = '0' then
        instruction(value);
      else
        step_address(increment);
        if pulse_rw = '0' and in_cgram then
          cgram(ac mod 64) <= value;
        elsif pulse_rw = '0' then
          ddram(ac) <= value;
          if follow then shift_display(increment); end if;
        end if;
      end if;
    end procedure;

    procedure take_pulse is
      constant is_status_read : boolean := pulse_rs = '0' and pulse_rw = '1';
    begin
      if is_status_read or busy = '0' then
        second_nibble <= not eight_bits and not second_nibble;
        first_nibble  <= pulse_db(7 downto 4);
      end if;
      if is_status_read or busy = '1' then null;
      elsif eight_bits then transfer(pulse_db);
      elsif second_nibble then transfer(first_nibble & pulse_db(7 downto 4));
      end if;
    end procedure;
  begin
    if rising_edge(clk) then
      if to_blank > 0 then
        to_blank := to_blank - 1;
        ddram(to_blank) <= x"20";
      end if;
      if work_left > 0 then
        work_left := work_left - 1;
        if work_left = 0 then busy <= '0'; end if;
      end if;

      synchroniser <= pulses;
      if synchroniser /= pulses_seen then
        pulses_seen <= synchroniser;
        take_pulse;
      end if;

      if rst = '1' then
        clear;
        busy          <= '1';
        display_on    <= '0';
        cursor_on     <= '0';
        blink_on      <= '0';
        eight_bits    <= true;
        two_lines     <= false;
        follow        <= false;
        second_nibble <= false;
        synchroniser  <= false;
        pulses_seen   <= false;
      end if;
    end if;
  end process;
end architecture;
