// Replaces the chip's RC oscillator.
//
// tick_o is high for one clock each time a 20-bit phase accumulator overflows, which is twice an
// oscillator period. step_i may change at any time.

`default_nettype none

module lcdc_osc (
    input  wire        clk_i,
    input  wire        rst_ni,
    input  wire [19:0] step_i,
    output wire        tick_o
);

  // The top bit is the carry out of the last addition.
  reg [20:0] phase_q;

  always @(posedge clk_i) begin
    if (!rst_ni) phase_q <= 21'd0;
    else phase_q <= {1'b0, phase_q[19:0]} + {1'b0, step_i};
  end

  assign tick_o = phase_q[20];

endmodule

`default_nettype wire
