// Writes "OK" and polls BF. poller.vhd is the same circuit.
// FAULT 1 changes RS as E rises, 2 drives DB in a read, 3 ignores BF, and 4 writes with DB floating.
module poller #(parameter FAULT = 0) (
    input clk, rst_n, go,
    input [7:0] letter,
    output reg e = 0, output reg rs = 0, output reg rw = 0,
    inout [7:0] db
);
  reg [1:0] step;
  reg [2:0] index;
  reg polling, busy, driving = 0;
  wire [7:0] word = index == 0 ? 8'h38 : index == 1 ? 8'h0C : index == 2 ? 8'h01 : index == 3 ? letter : 8'h4B;
  assign db = driving ? word : 8'bz;

  always @(posedge clk)
    if (!rst_n) {step, index, polling, busy} <= 0;
    else if (go && index < 5) begin
      step <= step + 1;
      case (step)
        0: begin
          rw <= polling;
          driving <= FAULT == 2 || !polling && !(FAULT == 4 && index == 4);
          if (FAULT != 1) rs <= index > 2 && !polling;
        end
        1: {e, rs} <= {1'b1, index > 2 && !polling};
        2: {e, busy} <= {1'b0, FAULT != 2 && FAULT != 3 && db[7]};
        3: begin
          polling <= !polling || busy;
          if (polling && !busy) index <= index + 1;
        end
      endcase
    end
endmodule
