// The wrapper of the bundled core. build.rs also connects lcdtb_setting to the core's oscillator.
module lcdtb_bundled
  `include "lcdtb_ports.svh"

  wire [7:0] db;
  wire db_oe;
  wire [4:0] dots;

  assign lcdtb_bus = {16'd0, {8{db_oe}}, db};
  assign lcdtb_panel[63:60] = 4'd0;

  assign lcdtb_probed = {59'd0, dots};

  lcdc_core dut (
      .clk_i       (lcdtb_clock0),
      .rst_ni      (!lcdtb_reset),
      .e_i         (lcdtb_e),
      .rs_i        (lcdtb_rs),
      .rw_i        (lcdtb_rw),
      .db_i        (lcdtb_db),
      .db_o        (db),
      .db_oe_o     (db_oe),
      .com_o       (lcdtb_panel[15:0]),
      .seg_o       (lcdtb_panel[55:16]),
      .cl1_o       (lcdtb_panel[56]),
      .cl2_o       (lcdtb_panel[57]),
      .m_o         (lcdtb_panel[58]),
      .d_o         (lcdtb_panel[59]),
      .dot_en_i    (probing),
      .dot_line_i  (line),
      .dot_column_i(column),
      .dot_row_i   (row),
      .dots_o      (dots)
  );
endmodule
