// An HD44780-compatible LCD controller in one clock domain.
//
// The host pins are asynchronous; everything else, reset included, belongs to clk_i. After reset
// the core is busy for 2700 oscillator periods, as the chip is after power-on. The bus meets the
// datasheets' timing with a clock of 25 MHz or more. docs/core.md is the manual.

`default_nettype none

module lcdc_core #(
    // The frequency of clk_i.
    parameter CLK_HZ   = 50_000_000,
    // The oscillator that times execution, scanning and blink. At most CLK_HZ / 8.
    parameter OSC_HZ   = 270_000,
    // The character ROM: 4096 binary words of five dots, at code * 16 + row.
    parameter ROM_FILE = "lcdc_rom_a00.mem"
) (
    input wire clk_i,
    input wire rst_ni, // Synchronous; hold it low for at least four clocks

    // Host bus
    input  wire       e_i,
    input  wire       rs_i,
    input  wire       rw_i,
    input  wire [7:0] db_i,
    output wire [7:0] db_o,
    output wire       db_oe_o,

    // Panel
    output wire [15:0] com_o,  // Bit 0 is COM1; 1 is selected
    output wire [39:0] seg_o,  // Bit 0 is SEG1, the leftmost dot; 1 is lit, whatever M is
    output wire        cl1_o,
    output wire        cl2_o,
    output wire        m_o,
    output wire        d_o,

    // Dot port: one request a clock, each answered five clocks later
    input  wire       dot_en_i,
    input  wire       dot_line_i,
    input  wire [6:0] dot_column_i,
    input  wire [3:0] dot_row_i,
    output wire [4:0] dots_o         // Bit 4 is the leftmost dot
);

  // With a faster oscillator, the panel would shift dots out before the lookup has found them.
  generate
    if (OSC_HZ < 1 || OSC_HZ > CLK_HZ / 8) begin : g_bad_parameters
      initial begin
        $display("lcdc_core: OSC_HZ must be from 1 to CLK_HZ / 8");
        $finish;
      end
    end
  endgenerate

  // The 20-bit accumulator of lcdc_osc overflows twice a period. Its step is rounded up, so that
  // nothing takes longer than it would at OSC_HZ. The products need 64 bits.
  localparam [63:0] OSC_PERIOD = 64'd2 << 20;
  localparam [63:0] OSC_STEP = (OSC_HZ * OSC_PERIOD - 64'd1) / (CLK_HZ * 64'd1) + 64'd1;

  // Nothing else depends on OSC_HZ, so a testbench can force this wire to retune the oscillator.
  wire [19:0] osc_step = OSC_STEP[19:0];

  // Execution time
  wire tick, busy, start, slow;

  // Transfers, and what the host reads
  wire instruction, write, read;
  wire [7:0] host_byte, data;
  wire [6:0] address;

  // Controller state, and writes to the copies of the RAMs
  wire eight_bits, two_lines, tall_font, display_on, cursor_on, blink_on, blink_phase;
  wire in_cgram, store;
  wire [6:0] index, shift;
  wire [7:0] store_data;

  // The panel's requests to its lookup
  wire scan_en, scan_line;
  wire [6:0] scan_column;
  wire [3:0] scan_row;
  wire [4:0] scan_dots;

  // The two read ports of the ROM
  wire scan_rom_en, dot_rom_en;
  wire [11:0] scan_rom_address, dot_rom_address;
  wire [4:0] scan_rom_dots, dot_rom_dots;

  lcdc_osc u_osc (
      .clk_i (clk_i),
      .rst_ni(rst_ni),
      .step_i(osc_step),
      .tick_o(tick)
  );

  lcdc_bus #(
      .CLK_HZ(CLK_HZ)
  ) u_bus (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .e_i          (e_i),
      .rs_i         (rs_i),
      .rw_i         (rw_i),
      .db_i         (db_i),
      .db_o         (db_o),
      .db_oe_o      (db_oe_o),
      .eight_bits_i (eight_bits),
      .busy_i       (busy),
      .address_i    (address),
      .data_i       (data),
      .instruction_o(instruction),
      .write_o      (write),
      .read_o       (read),
      .byte_o       (host_byte)
  );

  lcdc_exec u_exec (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .instruction_i(instruction),
      .write_i      (write),
      .read_i       (read),
      .byte_i       (host_byte),
      .start_o      (start),
      .slow_o       (slow),
      .address_o    (address),
      .data_o       (data),
      .eight_bits_o (eight_bits),
      .two_lines_o  (two_lines),
      .tall_font_o  (tall_font),
      .display_on_o (display_on),
      .cursor_on_o  (cursor_on),
      .blink_on_o   (blink_on),
      .in_cgram_o   (in_cgram),
      .index_o      (index),
      .shift_o      (shift),
      .store_o      (store),
      .store_data_o (store_data)
  );

  lcdc_busy u_busy (
      .clk_i  (clk_i),
      .rst_ni (rst_ni),
      .tick_i (tick),
      .start_i(start),
      .slow_i (slow),
      .busy_o (busy)
  );

  lcdc_panel u_panel (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .tick_i       (tick),
      .two_lines_i  (two_lines),
      .tall_font_i  (tall_font),
      .display_on_i (display_on),
      .blink_phase_o(blink_phase),
      .en_o         (scan_en),
      .line_o       (scan_line),
      .column_o     (scan_column),
      .row_o        (scan_row),
      .dots_i       (scan_dots),
      .com_o        (com_o),
      .seg_o        (seg_o),
      .cl1_o        (cl1_o),
      .cl2_o        (cl2_o),
      .m_o          (m_o),
      .d_o          (d_o)
  );

  lcdc_lookup u_scan_lookup (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .en_i         (scan_en),
      .line_i       (scan_line),
      .column_i     (scan_column),
      .row_i        (scan_row),
      .dots_o       (scan_dots),
      .two_lines_i  (two_lines),
      .tall_font_i  (tall_font),
      .display_on_i (display_on),
      .cursor_on_i  (cursor_on),
      .blink_on_i   (blink_on),
      .blink_phase_i(blink_phase),
      .in_cgram_i   (in_cgram),
      .index_i      (index),
      .shift_i      (shift),
      .store_i      (store),
      .store_data_i (store_data),
      .rom_en_o     (scan_rom_en),
      .rom_address_o(scan_rom_address),
      .rom_dots_i   (scan_rom_dots)
  );

  lcdc_lookup u_dot_lookup (
      .clk_i        (clk_i),
      .rst_ni       (rst_ni),
      .en_i         (dot_en_i),
      .line_i       (dot_line_i),
      .column_i     (dot_column_i),
      .row_i        (dot_row_i),
      .dots_o       (dots_o),
      .two_lines_i  (two_lines),
      .tall_font_i  (tall_font),
      .display_on_i (display_on),
      .cursor_on_i  (cursor_on),
      .blink_on_i   (blink_on),
      .blink_phase_i(blink_phase),
      .in_cgram_i   (in_cgram),
      .index_i      (index),
      .shift_i      (shift),
      .store_i      (store),
      .store_data_i (store_data),
      .rom_en_o     (dot_rom_en),
      .rom_address_o(dot_rom_address),
      .rom_dots_i   (dot_rom_dots)
  );

  lcdc_rom #(
      .ROM_FILE(ROM_FILE)
  ) u_rom (
      .clk_i      (clk_i),
      .a_en_i     (scan_rom_en),
      .a_address_i(scan_rom_address),
      .a_dots_o   (scan_rom_dots),
      .b_en_i     (dot_rom_en),
      .b_address_i(dot_rom_address),
      .b_dots_o   (dot_rom_dots)
  );

endmodule

`default_nettype wire
