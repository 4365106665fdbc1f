-- The link's two pipes, in standard VHDL.
use std.textio.all;

package lcdtb_pipes is
  procedure receive(command, first, second, third : out integer);
  type fields is array (1 to 9) of integer;
  procedure send(answer : fields);
end package;

package body lcdtb_pipes is
  -- Not opened here: GHDL 5 would open it while it builds, before the pipe exists.
  file commands : text;

  procedure receive(command, first, second, third : out integer) is
    variable words  : line;
    variable status : file_open_status;
  begin
    -- With a status, this does nothing to a file that is open already.
    file_open(status, commands, "lcdtb_commands", read_mode);
    if endfile(commands) then
      command := 0;
      return;
    end if;
    readline(commands, words);
    read(words, command);
    read(words, first);
    read(words, second);
    read(words, third);
    deallocate(words);
  end procedure;

  procedure send(answer : fields) is
    -- VHDL-93 can flush a file only by closing it.
    file answers   : text open append_mode is "lcdtb_answers";
    variable words : line;
  begin
    write(words, string'("@lcdtb"));
    for index in answer'range loop
      write(words, ' ');
      write(words, answer(index));
    end loop;
    writeline(answers, words);
    deallocate(words);
    file_close(answers);
  end procedure;
end package body;
