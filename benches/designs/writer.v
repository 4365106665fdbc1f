// Sets the display up, and then writes a letter made from `digest` every 2^17 clocks. Each
// benchmark design ends in one, so that none of its logic can be optimised away.
module writer (
    input wire clk,
    input wire [3:0] digest,
    output reg e = 0,
    output reg rs = 0,
    output reg [7:0] db = 0
);
  reg [16:0] timer = 0;
  reg [1:0] step = 0;

  always @(posedge clk) begin
    timer <= timer + 1;
    if (timer == 100) begin
      {rs, db} <= step == 0 ? 9'h038 : step == 1 ? 9'h00C : step == 2 ? 9'h001 : {5'h14, digest};
      if (step != 3) step <= step + 1;
    end
    if (timer == 150) e <= 1;
    if (timer == 200) e <= 0;
  end
endmodule
