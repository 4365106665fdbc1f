// Three clocks, of which one is used on both edges. A Gray count crosses from each to the next.
module clocks (
    input wire clk,
    input wire clk2,
    input wire clk3,
    output wire e,
    output wire rs,
    output wire [7:0] db
);
  reg [15:0] slow = 0, middle = 0, total = 0;
  reg [15:0] slow_gray = 0, slow_meta = 0, slow_seen = 0;
  reg [15:0] middle_gray = 0, middle_meta = 0, middle_seen = 0;

  always @(posedge clk3) slow <= slow + 1;
  always @(negedge clk3) slow_gray <= slow ^ slow >> 1;

  always @(posedge clk2) begin
    {slow_seen, slow_meta} <= {slow_meta, slow_gray};
    middle <= middle + {15'd0, ^slow_seen};
    middle_gray <= middle ^ middle >> 1;
  end

  always @(posedge clk) begin
    {middle_seen, middle_meta} <= {middle_meta, middle_gray};
    total <= total * 5 + middle_seen;
  end

  writer writer (.clk, .digest(total[15:12]), .e, .rs, .db);
endmodule
