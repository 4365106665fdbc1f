// A 32-bit processor with two stages. Its program stirs a table in RAM for ever.
module processor (
    input wire clk,
    output wire e,
    output wire rs,
    output wire [7:0] db
);
  localparam [3:0] NOP = 0, ADDI = 1, ADD = 2, XOR = 3, SHR = 4, MUL = 5, LOAD = 6, STORE = 7, ODD = 8, JUMP = 9;

  // {operation, destination, left, right, constant}
  reg [31:0] code[0:15];
  reg [31:0] ram[0:1023];
  reg [31:0] registers[0:15];
  reg [31:0] instruction = 0, result;
  reg [3:0] counter = 0, digest = 0;
  integer i;

  initial begin
    for (i = 0; i < 1024; i = i + 1) ram[i] = i;
    for (i = 0; i < 16; i = i + 1) {registers[i], code[i]} = 0;
    code[0] = {ADDI, 12'h110, 16'd7};
    code[1] = {LOAD, 12'h210, 16'd0};
    code[2] = {MUL, 12'h321, 16'd0};
    code[3] = {SHR, 12'h430, 16'd9};
    code[4] = {ODD, 12'h040, 16'd7};
    code[5] = {XOR, 12'h554, 16'd0};
    code[6] = {ADDI, 12'h550, 16'd99};
    code[7] = {ADD, 12'h553, 16'd0};
    code[8] = {STORE, 12'h015, 16'd3};
    code[9] = {JUMP, 12'h000, 16'd0};
  end

  wire [3:0] operation = instruction[31:28], destination = instruction[27:24];
  wire [31:0] left = registers[instruction[23:20]], right = registers[instruction[19:16]];
  wire [31:0] constant = {16'd0, instruction[15:0]};
  wire [9:0] address = left[9:0] + constant[9:0];
  wire jumps = operation == JUMP || operation == ODD && left[0];

  always @* begin
    case (operation)
      ADDI: result = left + constant;
      ADD: result = left + right;
      XOR: result = left ^ right;
      SHR: result = left >> constant[4:0];
      MUL: result = left * right;
      LOAD: result = ram[address];
      default: result = 0;
    endcase
  end

  always @(posedge clk) begin
    instruction <= jumps ? {NOP, 28'd0} : code[counter];
    counter <= jumps ? constant[3:0] : counter + 1;
    if (destination != 0) registers[destination] <= result;
    if (operation == STORE) {ram[address], digest} <= {right, right[19:16]};
  end

  writer writer (.clk, .digest, .e, .rs, .db);
endmodule
