// `for` loops on every clock: one clears a table, one searches it, and one has a variable bound.
module loops (
    input wire clk,
    output wire e,
    output wire rs,
    output wire [7:0] db
);
  reg [7:0] marks[0:63];
  reg [7:0] history[0:127];
  reg [15:0] noise = 1;
  reg [7:0] total = 0, sum;
  integer i;

  initial for (i = 0; i < 128; i = i + 1) history[i] = 0;
  initial for (i = 0; i < 64; i = i + 1) marks[i] = 0;

  always @(posedge clk) begin
    noise <= {noise[14:0], ^(noise & 16'hB400)};
    if (noise[2:0] != 0) for (i = 0; i < 64; i = i + 1) marks[i] <= 0;
    else marks[noise[8:3]] <= total;
    history[noise[6:0]] <= noise[15:8];
  end

  /* verilator lint_off BLKSEQ */  // `sum` is a temporary
  always @(posedge clk) begin
    sum = marks[noise[9:4]];
    for (i = 0; i < 128; i = i + 1) sum = sum + history[i];
    for (i = 0; i < noise[2:0]; i = i + 1) sum = sum ^ (sum >> 1);
    total <= total + sum;
  end
  /* verilator lint_on BLKSEQ */

  writer writer (.clk, .digest(total[3:0] ^ total[7:4]), .e, .rs, .db);
endmodule
