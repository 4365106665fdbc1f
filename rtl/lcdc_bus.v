// The host bus: turns asynchronous E pulses into whole transfers, and answers reads.
//
// A completed transfer raises one of instruction_o, write_o and read_o for one clock, with a
// written byte on byte_o. A status read raises none. Any other pulse that ends while busy_i is high
// is refused: it changes nothing, not even the nibble phase.
//
// RS, R/W and DB must be valid for one clock period before E falls. E must stay high, and low, for
// SYNC + 1 clock periods (60 ns at 50 MHz); a shorter pulse may be missed or misread.

`default_nettype none

module lcdc_bus #(
    parameter CLK_HZ = 50_000_000
) (
    input wire clk_i,
    input wire rst_ni,

    // Host pins
    input  wire       e_i,
    input  wire       rs_i,
    input  wire       rw_i,
    input  wire [7:0] db_i,
    output reg  [7:0] db_o,
    output reg        db_oe_o,

    // Controller state
    input wire       eight_bits_i,
    input wire       busy_i,
    input wire [6:0] address_i,
    input wire [7:0] data_i,

    // Transfers
    output reg       instruction_o,
    output reg       write_o,
    output reg       read_o,
    output reg [7:0] byte_o
);

  // Synchroniser stages on E. A slow clock has time for only one within the 100 ns read delay, but
  // also leaves that one at least 25 ns to settle.
  localparam SYNC = 1 + CLK_HZ / 40_000_000;
  // Clock periods that cover the 20 ns read hold.
  localparam HOLD = (CLK_HZ + 49_999_999) / 50_000_000;

  // ---- Sampling the pins

  reg [SYNC:0] e_q;  // Bit 0 is the newest sample

  always @(posedge clk_i) begin
    if (!rst_ni) e_q <= {(SYNC + 1) {1'b0}};
    else e_q <= {e_q[SYNC-1:0], e_i};
  end

  wire rise = e_q[SYNC-1] && !e_q[SYNC];
  wire fall = !e_q[SYNC-1] && e_q[SYNC];

  // The other pins, sampled on the same clock as e_q[0].
  reg [9:0] pins_q;
  wire rs_sample, rw_sample;
  wire [7:0] db_sample;

  always @(posedge clk_i) pins_q <= {rs_i, rw_i, db_i};
  assign {rs_sample, rw_sample, db_sample} = pins_q;

  // The pins hold for only 10 ns after E falls, so keep the last sample taken with E high. If
  // e_q[0] is metastable, the old sample and the new are both valid and the choice is harmless.
  reg rs_q, rw_q;
  reg [7:0] db_q;

  always @(posedge clk_i) begin
    if (e_q[0]) {rs_q, rw_q, db_q} <= {rs_sample, rw_sample, db_sample};
  end

  // ---- Transfers, taken as E falls

  reg low_nibble_q;  // The next pulse is the second of a 4-bit transfer

  wire status_read = rw_q && !rs_q;
  wire last_pulse = eight_bits_i || low_nibble_q;

  always @(posedge clk_i) begin
    instruction_o <= 1'b0;
    write_o       <= 1'b0;
    read_o        <= 1'b0;
    if (!rst_ni) begin
      low_nibble_q <= 1'b0;
    end else if (fall) begin
      if (!busy_i || status_read) low_nibble_q <= !last_pulse;
      if (!busy_i && last_pulse) begin
        instruction_o <= !rs_q && !rw_q;
        write_o       <= rs_q && !rw_q;
        read_o        <= rs_q && rw_q;
      end
    end
  end

  // Both nibbles of a 4-bit transfer arrive on DB7-4.
  always @(posedge clk_i) begin
    if (fall && !busy_i) begin
      if (low_nibble_q) byte_o[3:0] <= db_q[7:4];
      else byte_o <= db_q;
    end
  end

  // ---- Read data, sampled once as E rises so that it cannot change while the host reads it

  wire [7:0] answer = rs_sample ? data_i : {busy_i, address_i};
  wire hold_ended = !e_q[HOLD-1];

  always @(posedge clk_i) begin
    if (!rst_ni) begin
      db_o    <= 8'h00;
      db_oe_o <= 1'b0;
    end else if (rise) begin
      db_o    <= {low_nibble_q ? answer[3:0] : answer[7:4], answer[3:0]};
      db_oe_o <= rw_sample;
    end else if (hold_ended) begin
      db_oe_o <= 1'b0;
    end
  end

endmodule

`default_nettype wire
