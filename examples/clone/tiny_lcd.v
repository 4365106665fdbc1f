// A small HD44780 clone in another style than the bundled core: a real inout bus, and all of its
// work done on the falling edge of E. It has no panel; a display would read `ddram`, `cgram` and
// `offset`. The 270 kHz oscillator only times the busy flag.

`default_nettype none

module tiny_lcd (
    input wire       clk_270k,
    input wire       rst_n,
    input wire       e,
    input wire       rs,
    input wire       rw,
    inout wire [7:0] db
);

  /* verilator lint_off UNUSEDSIGNAL */  // Only a display would read these
  reg display_on, cursor_on, blink_on;
  /* verilator lint_on UNUSEDSIGNAL */
  reg eight_bits, two_lines, increment, follow;
  reg [6:0] ac;
  reg       in_cgram;
  reg [6:0] offset;  // How far the text has moved left

  // Clear cannot write 80 bytes on one edge, so it marks them all blank instead.
  reg [  7:0] stored  [0:127];
  reg [127:0] written;
  reg [  7:0] cgram   [ 0:63];

  // A macro, since a wire that called the function would not follow a change of the RAM.
  `define DDRAM(address) (written[address] ? stored[address] : 8'h20)
  function [7:0] ddram(input [6:0] place); ddram = `DDRAM(place); endfunction

  // In 4-bit mode a byte is two pulses on DB7-4.
  reg        second_nibble;
  reg  [3:0] first_nibble;
  wire       complete = eight_bits || second_nibble;
  wire [7:0] value = eight_bits ? db : {first_nibble, db[7:4]};

  // The two clock domains hand the work over by toggling a bit each.
  reg started, finished, slow;
  reg  [8:0] periods;
  wire       busy = started != finished;

  always @(posedge clk_270k or negedge rst_n) begin
    if (!rst_n) begin
      finished <= 1'b0;
      periods  <= 9'd0;
    end else if (busy && periods == (slow ? 9'd409 : 9'd9)) begin
      finished <= started;
      periods  <= 9'd0;
    end else if (busy) begin
      periods <= periods + 9'd1;
    end
  end

  wire [7:0] data = in_cgram ? cgram[ac[5:0]] : `DDRAM(ac);
  wire [7:0] answer = rs ? data : {busy, ac};
  assign db = e && rw ? {second_nibble ? answer[3:0] : answer[7:4], answer[3:0]} : 8'bz;

  wire [6:0] last_address = two_lines ? 7'h67 : 7'h4F;
  wire [6:0] last_offset = two_lines ? 7'd39 : 7'd79;

  function [6:0] stepped(input up);
    if (in_cgram) stepped = {1'b0, up ? ac[5:0] + 6'd1 : ac[5:0] - 6'd1};
    else if (up && ac == last_address) stepped = 7'h00;
    else if (!up && ac == 7'h00) stepped = last_address;
    else if (up && two_lines && ac == 7'h27) stepped = 7'h40;
    else if (!up && two_lines && ac == 7'h40) stepped = 7'h27;
    else stepped = up ? ac + 7'd1 : ac - 7'd1;
  endfunction

  function [6:0] shifted(input left);
    if (left) shifted = offset == last_offset ? 7'd0 : offset + 7'd1;
    else shifted = offset == 7'd0 ? last_offset : offset - 7'd1;
  endfunction

  wire status_read = rw && !rs;
  wire accepted = !busy && !status_read && complete;

  always @(negedge e) begin
    if (accepted && rs && !rw) begin
      if (in_cgram) cgram[ac[5:0]] <= value;
      else stored[ac] <= value;
    end
  end

  always @(negedge e or negedge rst_n) begin
    if (!rst_n) begin
      {display_on, cursor_on, blink_on} <= 3'b000;
      {eight_bits, two_lines, increment, follow} <= 4'b1010;
      {ac, in_cgram, offset, written} <= 0;
      {second_nibble, first_nibble, started, slow} <= 0;
    end else begin
      if (status_read || !busy) begin
        second_nibble <= !complete;
        first_nibble  <= db[7:4];
      end

      if (accepted) begin
        started <= !started;
        slow    <= !rs && value[7:2] == 6'd0;
      end

      if (accepted && rs) begin
        ac <= stepped(increment);
        if (!rw && !in_cgram) written[ac] <= 1'b1;
        if (!rw && !in_cgram && follow) offset <= shifted(increment);
      end else if (accepted) begin
        casez (value)
          8'b1???_????: {in_cgram, ac} <= {1'b0, value[6:0]};
          8'b01??_????: {in_cgram, ac} <= {2'b10, value[5:0]};
          8'b001?_????: {eight_bits, two_lines} <= value[4:3];
          8'b0001_1???: offset <= shifted(!value[2]);
          8'b0001_0???: ac <= stepped(value[2]);
          8'b0000_1???: {display_on, cursor_on, blink_on} <= value[2:0];
          8'b0000_01??: {increment, follow} <= value[1:0];
          8'b0000_001?: {in_cgram, ac, offset} <= 0;  // Home
          8'b0000_0001: begin  // Clear
            {in_cgram, ac, offset, written} <= 0;
            increment <= 1'b1;
          end
          default: ;
        endcase
      end
    end
  end

endmodule

`default_nettype wire
