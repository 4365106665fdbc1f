// Finds the five dots that the display shows at one line, column and row.
//
// It takes a request on every clock that en_i is high, and answers on dots_o five clocks later,
// whatever en_i does meanwhile. dots_o holds until the next answer. A position that the current
// mode does not have gives no lit dots.
//
// It keeps its own copy of both RAMs, so it never waits for the host or for another lookup. A
// request in flight while the host changes something may see a mix of old and new.

`default_nettype none

module lcdc_lookup (
    input wire clk_i,
    input wire rst_ni,

    // Request and answer
    input  wire       en_i,
    input  wire       line_i,
    input  wire [6:0] column_i,
    input  wire [3:0] row_i,
    output reg  [4:0] dots_o,

    // Controller state
    input wire       two_lines_i,
    input wire       tall_font_i,
    input wire       display_on_i,
    input wire       cursor_on_i,
    input wire       blink_on_i,
    input wire       blink_phase_i,
    input wire       in_cgram_i,
    input wire [6:0] index_i,
    input wire [6:0] shift_i,

    // RAM writes, at in_cgram_i and index_i
    input wire       store_i,
    input wire [7:0] store_data_i,

    // Character ROM
    output wire        rom_en_o,
    output wire [11:0] rom_address_o,
    input  wire [ 4:0] rom_dots_i
);

  // Lines are counted in blocks of eight characters, so the arithmetic leaves bits 2-0 alone. That
  // saves much logic: on an FPGA, a 4-bit comparison is one LUT and a wider one is a carry chain.
  localparam [3:0] LONG_LINE = 4'd10;  // 80 characters, with one line
  localparam [3:0] SHORT_LINE = 4'd5;  // 40 characters, with two

  // The DDRAM block that holds a block of shifted columns. The shift is below 80 in both modes, so
  // it can carry a column past the end of a long line once, and past the end of a short line twice.
  function [3:0] wrapped(input [4:0] block, input line, input two_lines);
    reg [3:0] offset;
    begin
      if (!two_lines) offset = block[4] || block[3:0] >= LONG_LINE ? -LONG_LINE : 4'd0;
      else if (block[3:0] >= LONG_LINE) offset = line ? -SHORT_LINE : -LONG_LINE;
      else if (block[3:0] >= SHORT_LINE) offset = line ? 4'd0 : -SHORT_LINE;
      else offset = line ? SHORT_LINE : 4'd0;
      wrapped = block[3:0] + offset;
    end
  endfunction

  // A read that meets a write spoils one answer at worst, which is not worth bypass logic.
  (* no_rw_check *) reg [7:0] ddram[0:79];
  (* no_rw_check *) reg [4:0] cgram[0:63];

  always @(posedge clk_i) begin
    if (store_i) begin
      if (in_cgram_i) cgram[index_i[5:0]] <= store_data_i[4:0];
      else ddram[index_i] <= store_data_i;
    end
  end

  // A register's number is the stage that fills it.
  reg [4:1] valid_q;
  reg shown1_q, shown2_q, shown3_q, shown4_q;  // The position exists and the display is on
  reg [3:0] row1_q, row2_q, row3_q;
  reg       line1_q;
  reg [7:0] position1_q;
  reg [6:0] index2_q;
  reg [7:0] code3_q;
  reg       at_cursor3_q;
  reg [4:0] custom_dots4_q;
  reg       custom4_q;  // The character comes from CGRAM
  reg       solid4_q;  // The cursor or the blink lights all five dots

  always @(posedge clk_i) begin
    if (!rst_ni) valid_q <= 4'd0;
    else valid_q <= {valid_q[3:1], en_i};
  end

  // For stage 1
  wire row_exists = row_i < (tall_font_i ? 4'd11 : 4'd8);
  wire [3:0] column_block = column_i[6:3];
  wire column_exists = two_lines_i ? column_block < SHORT_LINE :
                                     column_block < LONG_LINE && !line_i;

  // For stage 4. A 5x10 character takes 16 bytes of CGRAM, so bit 0 of its code is ignored.
  wire [5:0] cgram_address = {code3_q[2:1], tall_font_i ? row3_q[3] : code3_q[0], row3_q[2:0]};
  wire cursor_lit = cursor_on_i && row3_q == (tall_font_i ? 4'd10 : 4'd7);
  wire blink_lit = blink_on_i && blink_phase_i;

  // The stages are written last first, so that a simulator can update each register in place.
  always @(posedge clk_i) begin
    // Stage 5: choose the dots.
    if (!rst_ni) begin
      dots_o <= 5'b00000;
    end else if (valid_q[4]) begin
      if (!shown4_q) dots_o <= 5'b00000;
      else if (solid4_q) dots_o <= 5'b11111;
      else dots_o <= custom4_q ? custom_dots4_q : rom_dots_i;
    end

    // Stage 4: read the character's row from CGRAM. The ROM is read on the same clock.
    if (valid_q[3]) begin
      custom_dots4_q <= cgram[cgram_address];
      custom4_q      <= code3_q[7:4] == 4'h0;
      solid4_q       <= at_cursor3_q && (cursor_lit || blink_lit);
      shown4_q       <= shown3_q;
    end

    // Stage 3: read the character's code.
    if (valid_q[2]) begin
      code3_q      <= ddram[index2_q];
      at_cursor3_q <= !in_cgram_i && index2_q == index_i;
      row3_q       <= row2_q;
      shown3_q     <= shown2_q;
    end

    // Stage 2: wrap the position at the end of its line.
    if (valid_q[1]) begin
      index2_q <= {wrapped(position1_q[7:3], line1_q, two_lines_i), position1_q[2:0]};
      row2_q   <= row1_q;
      shown2_q <= shown1_q;
    end

    // Stage 1: apply the display shift.
    if (en_i) begin
      position1_q <= {1'b0, column_i} + {1'b0, shift_i};
      line1_q     <= line_i;
      row1_q      <= row_i;
      shown1_q    <= display_on_i && row_exists && column_exists;
    end
  end

  assign rom_en_o = valid_q[3];
  assign rom_address_o = {code3_q, row3_q};

endmodule

`default_nettype wire
