-- The link's two pipes, through plugin.c.
package lcdtb_pipes is
  procedure receive(command, first, second, third : out integer);
  type fields is array (1 to 9) of integer;
  procedure send(answer : fields);

  impure function receive_field return integer;
  attribute foreign of receive_field : function is "VHPIDIRECT ./lcdtb_plugin.so lcdtb_receive";
  procedure send_field(field : integer);
  attribute foreign of send_field : procedure is "VHPIDIRECT ./lcdtb_plugin.so lcdtb_send";
end package;

package body lcdtb_pipes is
  -- GHDL calls the C functions in place of these two bodies.
  impure function receive_field return integer is
  begin
    return 0;
  end function;

  procedure send_field(field : integer) is
  begin
  end procedure;

  procedure receive(command, first, second, third : out integer) is
  begin
    command := receive_field;
    first   := receive_field;
    second  := receive_field;
    third   := receive_field;
  end procedure;

  procedure send(answer : fields) is
  begin
    for index in answer'range loop
      send_field(answer(index));
    end loop;
  end procedure;
end package body;
