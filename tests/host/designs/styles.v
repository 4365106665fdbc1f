// The ways in which drivers go on after their initialisation. Each step takes four clocks.
module styles #(
    parameter STYLE = "once",
    parameter WAIT  = 20       // Steps before the first instruction
) (
    input clk,
    input rst_n,
    input go,
    output reg e,
    output reg rs,
    output reg [7:0] db
);
  localparam [9:0] IDLE = 10'h000, COMMAND = 10'h200, DATA = 10'h300;
  reg [ 1:0] phase;
  reg [15:0] waited;
  reg [ 1:0] opening;
  reg [11:0] step;
  reg [ 7:0] lap;
  reg [ 9:0] word;
  reg [11:0] last;

  function [9:0] text(input [11:0] place);
    text = place < 8 ? DATA | "Hi there" >> 8 * (7 - place) & 8'hFF : IDLE;
  endfunction

  always @* begin
    last = 12'hFFF;
    case (STYLE)
      "once": word = text(step);
      "typing": word = step[6:0] == 0 ? text(step >> 7) : IDLE;
      "refresh": {last, word} = {12'd8, step == 8 ? COMMAND | 8'h80 : text(step)};
      "redraw": {last, word} = {12'd40, step == 8 ? COMMAND | 8'h01 : text(step)};
      "count": {last, word} = {12'd99, step == 0 ? COMMAND | 8'h80 : step < 4 ? DATA | 8'h30 + lap % 8'd10 : IDLE};
      "scroll": word = step < 8 ? text(step) : step[5:0] == 0 ? COMMAND | 8'h18 : IDLE;
      // Two texts take turns, and each is written over the other.
      "turns": {last, word} = {12'd299, step == 0 ? COMMAND | 8'h80 : step > 9 ? IDLE : DATA | (lap[0] == (step < 5) ? "a" : " ")};
      // As "refresh", but in one lap of 256 RS moves as E rises.
      "slip": {last, word} = {12'd8, step == 8 ? COMMAND | 8'h80 : text(step)};
      default: word = IDLE;
    endcase
    if (opening != 3) word = COMMAND | (opening == 0 ? 8'h38 : opening == 1 ? 8'h0C : 8'h01);
    if (waited != WAIT) word = IDLE;
  end

  always @(posedge clk)
    if (!rst_n) {phase, waited, opening, step, lap, e, rs, db} <= 0;
    else if (go) begin
      phase <= phase + 1;
      e <= phase == 1 && word[9];
      if (phase == (STYLE == "slip" && lap == 200 ? 1 : 0)) {rs, db} <= word[8:0];
      if (phase == 3) begin
        if (waited != WAIT) waited <= waited + 1;
        else if (opening != 3) opening <= opening + 1;
        else if (step != last) step <= step + 1;
        else if (last != 12'hFFF || STYLE == "scroll") begin
          step <= STYLE == "scroll" ? 64 : 0;
          if (STYLE == "count" || STYLE == "slip" || STYLE == "turns") lap <= lap + 1;
        end
      end
    end
endmodule
