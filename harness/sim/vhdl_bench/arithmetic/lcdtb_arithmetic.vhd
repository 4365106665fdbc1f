-- A template for faster forms of one IEEE package's operators; mod.rs fills in the names between `@` signs.
-- Each works on integers where that gives the same result, and calls the original otherwise.
library ieee;
use ieee.std_logic_1164.all;

package lcdtb_@package@ is
  subtype vector is @vector@;
@declarations@end package;

package body lcdtb_@package@ is
  constant WIDEST : natural := 30;
  constant NONE   : integer := -1;

  -- NONE if it is empty, too large, or has a bit other than '0' and '1'.
  function value(bits : vector) return integer is
    variable sum : integer := 0;
  begin
    for place in bits'range loop
      case bits(place) is
        when '0'    => sum := sum + sum;
        when '1'    => sum := sum + sum + 1;
        when others => return NONE;
      end case;
      if sum >= 2 ** WIDEST then
        return NONE;
      end if;
    end loop;
    if bits'length = 0 then
      return NONE;
    end if;
    return sum;
  end function;

  -- integer'low if either has no value.
  function difference(l, r : vector) return integer is
    constant minuend    : integer := value(l);
    constant subtrahend : integer := value(r);
  begin
    if minuend = NONE or subtrahend = NONE then
      return integer'low;
    end if;
    return minuend - subtrahend;
  end function;

  type powers is array (0 to WIDEST) of positive;
  function powers_of_two return powers is
    variable table : powers;
  begin
    for place in table'range loop
      table(place) := 2 ** place;
    end loop;
    return table;
  end function;
  constant POWER : powers := powers_of_two;

  -- The packages differ in what they make of a number that is too large for the vector.
  function fits(count : integer; width : natural) return boolean is
  begin
    return count >= 0 and width > 0 and (width > WIDEST or count < POWER(width));
  end function;

  -- The packages differ in the range that they give to the sum of a vector that is not `N downto 0`.
  function can_add(bits : vector; count : integer) return boolean is
  begin
    if bits'ascending or bits'right /= 0 or count >= 2 ** WIDEST or not fits(count, bits'length) then
      return false;
    end if;
    for place in bits'range loop
      if bits(place) /= '0' and bits(place) /= '1' then
        return false;
      end if;
    end loop;
    return true;
  end function;

  -- A carry is passed on by a bit that was `full`: '1' to add, and '0' to subtract.
  function added(bits : vector; count : natural; full : std_ulogic) return vector is
    variable sum   : vector(bits'range) := bits;
    variable carry : natural            := count;
  begin
    for place in sum'reverse_range loop
      exit when carry = 0;
      if carry rem 2 = 1 then
        if sum(place) = full then
          carry := carry + 1;
        end if;
        sum(place) := not sum(place);
      end if;
      carry := carry / 2;
    end loop;
    return sum;
  end function;

@bodies@end package body;
