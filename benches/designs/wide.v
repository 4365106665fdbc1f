// Arithmetic on 256 and 512 bits on every clock: a product, a sum, a variable shift and a comparison.
module wide (
    input wire clk,
    output wire e,
    output wire rs,
    output wire [7:0] db
);
  reg [255:0] product = 3;
  reg [511:0] total = 1, shifted = 0;

  always @(posedge clk) begin
    product <= product * {8{32'h9E37_79B5}} + 1;
    shifted <= total >> product[255:248];
    total <= shifted > {product, product} ? total - shifted : total + {product, ~product};
  end

  writer writer (.clk, .digest(total[511:508] ^ total[3:0]), .e, .rs, .db);
endmodule
