// Scans the panel: drives COM, SEG and the extension drivers, and times the blink.
//
// One dot enters a shift register each oscillator period, last column first, while the previous
// row is displayed. The first 40 dots stay here and the rest leave on D. Everything changes as CL2
// rises, half a period away from the fall on which the extension drivers sample:
//
//   CL2        /~~~\___/~~~\___/~~~\___
//   D          X  42   X  41   X
//   CL1        ________/~~~~~~~\_______
//   COM, SEG   ================X=======
//
// A lookup must be answered within one oscillator period.

`default_nettype none

module lcdc_panel (
    input wire clk_i,
    input wire rst_ni,
    input wire tick_i,

    // Controller state
    input  wire two_lines_i,
    input  wire tall_font_i,
    input  wire display_on_i,
    output wire blink_phase_o,

    // Lookup
    output reg        en_o,
    output wire       line_o,
    output wire [6:0] column_o,
    output wire [3:0] row_o,
    input  wire [4:0] dots_i,

    // Panel pins
    output reg [15:0] com_o,
    output reg [39:0] seg_o,
    output reg        cl1_o,
    output reg        cl2_o,
    output reg        m_o,
    output reg        d_o
);

  localparam [2:0] LAST_DOT = 3'd4;
  // Characters in a line, with one line and with two
  localparam [6:0] LONG_LINE = 7'd80;
  localparam [6:0] SHORT_LINE = 7'd40;

  wire cl2_rises = tick_i && !cl2_o;

  // ---- The scan position: the dot that enters the shift register next

  reg [2:0] dot_q;  // Within the character, from the right
  reg [6:0] column_q;
  reg [3:0] common_q;
  reg [9:0] blink_q;  // In units of 40 characters: 512 of them are 102,400 periods

  wire character_ends = dot_q == LAST_DOT;
  wire row_ends = character_ends && column_q == 7'd0;
  // Not an equality, because Function Set can shorten the frame while the counter is past its end.
  wire last_common = two_lines_i ? common_q == 4'd15 : common_q >= (tall_font_i ? 4'd10 : 4'd7);

  always @(posedge clk_i) begin
    en_o <= 1'b0;
    if (!rst_ni) begin
      dot_q    <= 3'd0;
      column_q <= LONG_LINE - 7'd1;
      common_q <= 4'd0;
      blink_q  <= 10'd0;
    end else if (cl2_rises) begin
      dot_q <= character_ends ? 3'd0 : dot_q + 3'd1;
      en_o  <= character_ends;
      if (row_ends) begin
        column_q <= two_lines_i ? SHORT_LINE - 7'd1 : LONG_LINE - 7'd1;
        common_q <= last_common ? 4'd0 : common_q + 4'd1;
      end else if (character_ends) begin
        column_q <= column_q - 7'd1;
      end
      if (row_ends || (character_ends && column_q == SHORT_LINE)) blink_q <= blink_q + 10'd1;
    end
  end

  // With two lines, COM9-16 are the second line.
  assign line_o = two_lines_i && common_q[3];
  assign row_o = {!two_lines_i && common_q[3], common_q[2:0]};
  assign column_o = column_q;
  assign blink_phase_o = blink_q[9];

  // ---- The pins

  // It needs no reset: 40 new dots enter long before the display can be turned on.
  reg [39:0] shifter_q;

  // The scan has already moved to the next row when a row is latched.
  wire first_row_ready = common_q == 4'd1;

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      com_o <= 16'd0;
      seg_o <= 40'd0;
      cl1_o <= 1'b0;
      cl2_o <= 1'b0;
      m_o   <= 1'b0;
      d_o   <= 1'b0;
    end else if (tick_i) begin
      if (cl2_rises) begin
        // CL1 falls now, which latches the row.
        if (cl1_o) begin
          seg_o <= shifter_q;
          if (first_row_ready) begin
            com_o <= 16'd1;
            m_o   <= !m_o;
          end else begin
            com_o <= com_o << 1;
          end
        end

        // The shift register still holds 40 old dots after reset, and when the display goes off.
        d_o       <= shifter_q[39] && display_on_i;
        shifter_q <= {shifter_q[38:0], dots_i[dot_q]};
        cl1_o     <= row_ends;
      end
      cl2_o <= !cl2_o;
    end
  end

endmodule

`default_nettype wire
