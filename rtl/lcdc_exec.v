// Executes transfers: owns the flags, the address counter, the display shift and the data register.
//
// Work starts at once and takes three clocks, or 81 for Clear and 144 after reset; lcdc_busy makes
// it look as slow as the chip. No transfer may arrive before the work is done.
//
// Inside the core a DDRAM position is an index from 0 to 79, where the second line starts at 40.
// Only the host sees addresses.
//
// The module has three parts: decode, next state (the _d signals) and state (the _q registers).

`default_nettype none

module lcdc_exec (
    input wire clk_i,
    input wire rst_ni,

    // Transfers
    input wire       instruction_i,
    input wire       write_i,
    input wire       read_i,
    input wire [7:0] byte_i,

    // Execution time
    output wire start_o,
    output wire slow_o,

    // What the host reads
    output wire [6:0] address_o,
    output reg  [7:0] data_o,

    // Modes
    output wire eight_bits_o,
    output wire two_lines_o,
    output wire tall_font_o,
    output wire display_on_o,
    output wire cursor_on_o,
    output wire blink_on_o,

    // Address counter and display shift, both 0 to 79; a left shift counts up
    output wire       in_cgram_o,
    output wire [6:0] index_o,
    output wire [6:0] shift_o,

    // RAM writes, at in_cgram_o and index_o
    output wire       store_o,
    output wire [7:0] store_data_o
);

  localparam [6:0] LAST_DDRAM = 7'd79;
  localparam [6:0] LAST_CGRAM = 7'd63;
  localparam [6:0] DDRAM_SIZE = 7'd80;
  localparam [7:0] SPACE = 8'h20;

  // With two lines, the addresses jump from 0x27 to 0x40, but the indexes have no gap.
  localparam [6:0] LINE2_INDEX = 7'd40;
  localparam [6:0] LINE2_ADDRESS = 7'h40;
  localparam [6:0] LINE_GAP = LINE2_ADDRESS - LINE2_INDEX;
  localparam [6:0] LINE2_END = DDRAM_SIZE + LINE_GAP;  // 0x68, the first address after line 2

  // An address past the end of a line continues on the next line, or at the start of DDRAM.
  function [6:0] index_of(input [6:0] address, input two_lines);
    if (two_lines && address >= LINE2_ADDRESS) begin
      index_of = address >= LINE2_END ? address - LINE2_END : address - LINE_GAP;
    end else begin
      index_of = address >= DDRAM_SIZE ? address - DDRAM_SIZE : address;
    end
  endfunction

  // One step up or down, wrapping between 79 and 0.
  function [6:0] stepped(input [6:0] value, input up);
    if (value == (up ? LAST_DDRAM : 7'd0)) stepped = up ? 7'd0 : LAST_DDRAM;
    else stepped = value + (up ? 7'd1 : -7'd1);
  endfunction

  // Modes, with the datasheets' names
  reg eight_bits_q;  // DL
  reg two_lines_q;  // N
  reg tall_font_q;  // F
  reg display_on_q;  // D
  reg cursor_on_q;  // C
  reg blink_on_q;  // B
  reg increment_q;  // I/D
  reg autoshift_q;  // S

  // Address counter and display shift
  reg in_cgram_d, in_cgram_q;
  reg [6:0] index_d, index_q;
  reg [6:0] shift_d, shift_q;

  // Work for the next clock
  reg wipe_d, wipe_q;  // Blank this byte and go on to the next
  reg step_d, step_q;  // Move the address counter
  reg scroll_d, scroll_q;  // Move the display
  reg up_d, up_q;  // The direction of all three
  reg fetch_d, fetch_q;  // Fill the data register
  reg refill_d, refill_q;  // Fill it after the step

  // ---- Decode

  // At most one of these is high, for one clock.
  reg clear, home, entry_mode, display_control, move_cursor, move_display, function_set;
  reg set_cgram_address, set_ddram_address;

  always @* begin
    {clear, home, entry_mode, display_control, move_cursor, move_display, function_set} = 7'd0;
    {set_cgram_address, set_ddram_address} = 2'd0;
    if (instruction_i) begin
      casez (byte_i)
        8'b0000_0001: clear = 1'b1;
        8'b0000_001?: home = 1'b1;
        8'b0000_01??: entry_mode = 1'b1;  // Bits 1-0 are I/D and S
        8'b0000_1???: display_control = 1'b1;  // Bits 2-0 are D, C and B
        8'b0001_0???: move_cursor = 1'b1;  // Bit 2 is R/L
        8'b0001_1???: move_display = 1'b1;  // Bit 2 is R/L
        8'b001?_????: function_set = 1'b1;  // Bits 4-2 are DL, N and F
        8'b01??_????: set_cgram_address = 1'b1;
        8'b1???_????: set_ddram_address = 1'b1;
        default: ;  // 0x00 is not an instruction
      endcase
    end
  end

  wire to_the_right = byte_i[2];

  assign start_o = write_i || read_i || (instruction_i && byte_i != 8'h00);
  assign slow_o  = clear || home;

  // ---- Next state

  // Reset wipes CGRAM and then DDRAM; Clear wipes only DDRAM. The counter wraps to 0 after each.
  wire ram_wiped = wipe_q && index_q == (in_cgram_q ? LAST_CGRAM : LAST_DDRAM);

  always @* begin
    in_cgram_d = in_cgram_q;
    index_d    = index_q;
    shift_d    = shift_q;

    if (step_q || wipe_q) begin
      // CGRAM has 64 bytes, so six bits wrap by themselves.
      if (in_cgram_q) index_d = {1'b0, index_q[5:0] + (up_q ? 6'd1 : -6'd1)};
      else index_d = stepped(index_q, up_q);
    end
    if (ram_wiped) in_cgram_d = 1'b0;
    if (scroll_q) shift_d = stepped(shift_q, up_q);

    if (set_ddram_address) begin
      in_cgram_d = 1'b0;
      index_d    = index_of(byte_i[6:0], two_lines_q);
    end
    if (set_cgram_address) begin
      in_cgram_d = 1'b1;
      index_d    = {1'b0, byte_i[5:0]};
    end
    if (clear || home) begin
      in_cgram_d = 1'b0;
      index_d    = 7'd0;
      shift_d    = 7'd0;
    end
  end

  always @* begin
    wipe_d   = wipe_q;
    step_d   = 1'b0;
    scroll_d = 1'b0;
    up_d     = up_q;
    fetch_d  = step_q && refill_q;
    refill_d = refill_q;

    if (ram_wiped) wipe_d = in_cgram_q;

    // A write fetches before the step, which leaves the written byte in the data register.
    if (write_i || read_i) begin
      step_d   = 1'b1;
      scroll_d = write_i && autoshift_q && !in_cgram_q;
      up_d     = increment_q;
      fetch_d  = write_i;
      refill_d = read_i;
    end
    if (move_cursor || move_display) begin
      step_d   = move_cursor;
      scroll_d = move_display;
      up_d     = move_cursor ? to_the_right : !to_the_right;
      refill_d = !in_cgram_q;
    end
    if (set_ddram_address || set_cgram_address) fetch_d = 1'b1;
    if (clear) begin
      wipe_d = 1'b1;
      up_d   = 1'b1;
    end
  end

  // ---- State

  // A mode is only loaded from its instruction, so it needs no next-state logic.
  always @(posedge clk_i) begin
    if (!rst_ni) begin
      eight_bits_q <= 1'b1;
      two_lines_q  <= 1'b0;
      tall_font_q  <= 1'b0;
      display_on_q <= 1'b0;
      cursor_on_q  <= 1'b0;
      blink_on_q   <= 1'b0;
      increment_q  <= 1'b1;
      autoshift_q  <= 1'b0;
    end else begin
      if (function_set) begin
        {eight_bits_q, two_lines_q} <= byte_i[4:3];
        tall_font_q <= byte_i[2] && !byte_i[3];  // Two lines always use the 5x8 font
      end
      if (display_control) {display_on_q, cursor_on_q, blink_on_q} <= byte_i[2:0];
      if (entry_mode) {increment_q, autoshift_q} <= byte_i[1:0];
      if (clear) increment_q <= 1'b1;
    end
  end

  // Reset starts a wipe at the first byte of CGRAM.
  always @(posedge clk_i) begin
    if (!rst_ni) begin
      in_cgram_q <= 1'b1;
      index_q    <= 7'd0;
      shift_q    <= 7'd0;
      wipe_q     <= 1'b1;
      up_q       <= 1'b1;
    end else begin
      in_cgram_q <= in_cgram_d;
      index_q    <= index_d;
      shift_q    <= shift_d;
      wipe_q     <= wipe_d;
      up_q       <= up_d;
    end
  end

  // These need no reset: no transfer arrives during reset, so the work ends within its four clocks.
  always @(posedge clk_i) begin
    step_q   <= step_d;
    scroll_q <= scroll_d;
    fetch_q  <= fetch_d;
    refill_q <= refill_d;
  end

  // The host's copy of both RAMs. Its output register is the data register. A fetch never
  // coincides with a store, so synthesis need not guard against that.
  (* no_rw_check *) reg [7:0] ram[0:255];

  always @(posedge clk_i) begin
    if (store_o) ram[{in_cgram_q, index_q}] <= store_data_o;
  end

  always @(posedge clk_i) begin
    if (!rst_ni) data_o <= 8'h00;
    else if (fetch_q) data_o <= ram[{in_cgram_q, index_q}];
  end

  // ---- Outputs

  wire on_line2 = two_lines_q && !in_cgram_q && index_q >= LINE2_INDEX;
  wire [7:0] blank = in_cgram_q ? 8'h00 : SPACE;

  assign address_o    = on_line2 ? index_q + LINE_GAP : index_q;
  assign store_o      = write_i || wipe_q;
  assign store_data_o = wipe_q ? blank : byte_i;

  assign eight_bits_o = eight_bits_q;
  assign two_lines_o  = two_lines_q;
  assign tall_font_o  = tall_font_q;
  assign display_on_o = display_on_q;
  assign cursor_on_o  = cursor_on_q;
  assign blink_on_o   = blink_on_q;
  assign in_cgram_o   = in_cgram_q;
  assign index_o      = index_q;
  assign shift_o      = shift_q;

endmodule

`default_nettype wire
