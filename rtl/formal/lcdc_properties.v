// What scripts/prove proves about lcdc_core at its default 50 MHz and 270 kHz.
//
// Each property is an output that must always be 1, and has a cover: an output that goes to 1 when
// a run has exercised the property. The core starts from any register values and is reset for
// four clocks. After that every input is free, reset included; there are no assumptions.
//
// This file is for Yosys only: flattening joins each hierconn wire to the signal it names.

`default_nettype none

module lcdc_properties (
    input wire       clk_i,
    input wire       rst_ni,
    input wire       e_i,
    input wire       rs_i,
    input wire       rw_i,
    input wire [7:0] db_i,

    output wire address_in_range_o,
    output wire drives_only_reads_o,
    output wire refusal_is_inert_o,
    output wire ready_in_time_o,
    output wire one_common_o,

    output wire [9:0] covers_o
);

  reg [3:0] boot_q = 4'b0000;
  always @(posedge clk_i) boot_q <= {boot_q[2:0], 1'b1};

  wire booting = !(&boot_q);
  wire rst_n = rst_ni && !booting;

  wire db_oe;
  wire [15:0] com;
  wire [7:0] unused_db;
  wire [39:0] unused_seg;
  wire [4:0] unused_dots;
  wire unused_cl1, unused_cl2, unused_m, unused_d;

  // The dot port only reads, so it cannot affect these properties.
  lcdc_core dut (
      .clk_i       (clk_i),
      .rst_ni      (rst_n),
      .e_i         (e_i),
      .rs_i        (rs_i),
      .rw_i        (rw_i),
      .db_i        (db_i),
      .db_o        (unused_db),
      .db_oe_o     (db_oe),
      .com_o       (com),
      .seg_o       (unused_seg),
      .cl1_o       (unused_cl1),
      .cl2_o       (unused_cl2),
      .m_o         (unused_m),
      .d_o         (unused_d),
      .dot_en_i    (1'b0),
      .dot_line_i  (1'b0),
      .dot_column_i(7'd0),
      .dot_row_i   (4'd0),
      .dots_o      (unused_dots)
  );

  // Only Yosys joins these to their drivers, and scripts/prove checks that it has.
  // verilator lint_off UNDRIVEN
  (* hierconn *) wire \dut.busy , \dut.instruction , \dut.write , \dut.read , \dut.store ;
  (* hierconn *) wire \dut.eight_bits , \dut.two_lines , \dut.tall_font , \dut.in_cgram ;
  (* hierconn *) wire \dut.display_on , \dut.cursor_on , \dut.blink_on , \dut.start ;
  (* hierconn *) wire \dut.u_exec.increment_q , \dut.u_exec.autoshift_q , \dut.u_exec.wipe_q ;
  (* hierconn *) wire \dut.u_bus.low_nibble_q ;
  (* hierconn *) wire [6:0] \dut.address , \dut.index , \dut.shift ;
  (* hierconn *) wire [7:0] \dut.host_byte , \dut.data ;
  (* hierconn *) wire [13:0] \dut.u_busy.time_q ;
  (* hierconn *) wire [20:0] \dut.u_osc.phase_q ;
  // verilator lint_on UNDRIVEN

  wire busy = \dut.busy ;
  wire [6:0] address = \dut.address ;
  wire transfer = \dut.instruction || \dut.write || \dut.read ;

  // The pins at the last three clocks, newest in bit 0. E counts as low during reset.
  reg [2:0] e_q, rw_q;
  always @(posedge clk_i) begin
    e_q  <= rst_n ? {e_q[1:0], e_i} : 3'b000;
    rw_q <= {rw_q[1:0], rw_i};
  end

  // ---- The address counter always names a byte that exists, and the shift stays below 80.

  wire [6:0] last_index = \dut.in_cgram ? 7'd63 : 7'd79;
  wire address_exists = \dut.in_cgram ? address <= 7'h3F :
                        \dut.two_lines ? address[5:0] <= 6'h27 : address <= 7'h4F;

  assign address_in_range_o = booting ||
      (address_exists && \dut.index <= last_index && \dut.shift <= 7'd79);

  assign covers_o[0] = !busy && \dut.two_lines && address == 7'h67;
  assign covers_o[1] = !busy && \dut.in_cgram && address == 7'h3F;

  // ---- DB is driven only if E and R/W were both high at one of the last two clocks.
  //
  // This one applies only while the host has obeyed two rules since reset: each pulse lasts two
  // clocks or more, and R/W is steady during it.

  reg host_erred_q;
  always @(posedge clk_i) begin
    if (!rst_n) host_erred_q <= 1'b0;
    else if (e_q[0] && (e_i ? rw_i != rw_q[0] : !e_q[1])) host_erred_q <= 1'b1;
  end

  assign drives_only_reads_o = booting || host_erred_q || !db_oe || |(e_q[1:0] & rw_q[1:0]);

  assign covers_o[2] = !host_erred_q && db_oe;
  assign covers_o[3] = !host_erred_q && \dut.write ;

  // ---- A write that ends while the core is busy changes nothing.
  //
  // It leaves the bus interface as it was. And nothing behind the interface changes at all, except
  // in the four clocks after a pulse that found the core ready, or while RAM is being wiped.

  wire pulse_ended = e_q[2:1] == 2'b10;
  wire [8:0] bus_state = {\dut.u_bus.low_nibble_q , \dut.host_byte };
  wire [30:0] core_state = {
    \dut.eight_bits , \dut.two_lines , \dut.tall_font ,
    \dut.display_on , \dut.cursor_on , \dut.blink_on ,
    \dut.u_exec.increment_q , \dut.u_exec.autoshift_q ,
    \dut.in_cgram , \dut.index , \dut.shift , \dut.data
  };

  reg refused_q, wiped_q;
  reg [3:0] accepted_q;
  reg [8:0] bus_state_q;
  reg [30:0] core_state_q;
  always @(posedge clk_i) begin
    refused_q    <= rst_n && pulse_ended && busy && !rw_q[2];
    accepted_q   <= {accepted_q[2:0], !rst_n || (pulse_ended && !busy)};
    wiped_q      <= \dut.u_exec.wipe_q ;
    bus_state_q  <= bus_state;
    core_state_q <= core_state;
  end

  wire at_rest = accepted_q == 4'b0000 && !wiped_q;

  assign refusal_is_inert_o = booting ||
      ((!refused_q || (bus_state == bus_state_q && !transfer)) &&
       (!at_rest || (core_state == core_state_q && !\dut.store && !\dut.start )));

  assign covers_o[4] = refused_q && at_rest && \dut.u_bus.low_nibble_q ;
  assign covers_o[5] = refused_q && wiped_q;

  // ---- BF falls within 37 us of E's fall; 1.52 ms for Clear and Home; 10.1 ms after reset.

  // The time left is counted in slots of SLOT clocks, the longest gap between ticks, rounded down.
  // A plain count of clocks would need a multiplier, which takes the solver far longer.
  localparam LATENCY = 4;  // Clocks from E's fall to the start of the timer, at most
  localparam [19:0] STEP = 11_325;
  localparam [7:0] SLOT = 93;
  localparam FAST = (1850 - LATENCY) / 93, SLOW = (76_000 - LATENCY) / 93, RESET = 505_000 / 93;

  reg [13:0] slots_q;  // Slots left, this one included
  reg [ 7:0] clocks_q;  // Clocks left in this slot
  reg [ 6:0] since_tick_q;
  reg after_reset_q, after_slow_q, busy_q;

  wire [20:0] phase = \dut.u_osc.phase_q ;
  wire [ 6:0] since_tick = phase[20] ? 7'd0 : since_tick_q;
  wire        clear_or_home = \dut.instruction && \dut.host_byte <= 8'h03;

  always @(posedge clk_i) begin
    busy_q       <= busy;
    since_tick_q <= rst_n ? since_tick + 7'd1 : 7'd0;
    if (!rst_n) begin
      {slots_q, clocks_q} <= {RESET[13:0], SLOT};
      {after_reset_q, after_slow_q} <= 2'b10;
    end else if (transfer && !(\dut.instruction && \dut.host_byte == 8'h00)) begin
      {slots_q, clocks_q} <= {clear_or_home ? SLOW[13:0] : FAST[13:0], SLOT};
      {after_reset_q, after_slow_q} <= {1'b0, clear_or_home};
    end else if (busy) begin
      if (clocks_q == 8'd1) {slots_q, clocks_q} <= {slots_q - 14'd1, SLOT};
      else clocks_q <= clocks_q - 8'd1;
    end
  end

  // Induction needs the reason: ticks are never more than a slot apart, and there is time left for
  // every tick still to come.
  wire [13:0] ticks_left = -\dut.u_busy.time_q ;
  wire [ 7:0] waited = phase[20] ? SLOT : {1'b0, since_tick_q};
  wire ticks_keep_coming = since_tick < SLOT[6:0] && phase[19:0] >= since_tick * STEP;
  wire on_schedule = clocks_q != 8'd0 && clocks_q <= SLOT &&
      (slots_q > ticks_left || (slots_q == ticks_left && clocks_q + waited > SLOT));

  assign ready_in_time_o = booting ||
      (ticks_keep_coming && (!busy || (slots_q != 14'd0 && on_schedule)));

  assign covers_o[6] = busy_q && !busy && after_reset_q;
  assign covers_o[7] = busy_q && !busy && after_slow_q;
  assign covers_o[8] = busy_q && !busy && !after_reset_q && !after_slow_q;

  // ---- At most one common line is selected.

  assign one_common_o = booting || (com & (com - 16'd1)) == 16'd0;

  reg [15:1] com_q;
  always @(posedge clk_i) com_q <= com[15:1];

  assign covers_o[9] = com[0] && com_q != 15'd0;

endmodule

`default_nettype wire
