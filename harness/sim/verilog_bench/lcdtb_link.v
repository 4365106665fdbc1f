// The simulator's end of the link, in Verilog-2005. protocol.rs describes the commands and the answers.
`resetall
`timescale 1ps / 1ps

module lcdtb_link (
    input wire [19:0] bus,
    input wire [59:0] panel,
    input wire [30:0] probed,
    input wire [30:0] probed_width
);
  // The bench reads these by name: through a port, each could start with an edge from X.
  // Only the reset has that edge, so that an asynchronous one acts from the start.
  reg reset, e = 1'b0, rs = 1'b0, rw = 1'b0;
  reg [7:0] db = 8'hFF, db_driven = 8'h00;
  reg [23:0] query = 24'd0;
  reg [19:0] changes = 20'd0;
  reg started = 1'b0, dumping = 1'b0;
  event sample;

  localparam APPLY = 1, RUN = 2, REPORT = 3, SAMPLE = 4, DUMP = 5;
  // One round passes a change through all logic up to the next non-blocking assignment.
  localparam SETTLING_ROUNDS = 8;

  integer command, first, second, third, place;
  reg round = 1'b0;
  reg [30:0] elapsed = 31'd0, probed_encoded = 31'd0, known, unknown;
  reg [19:0] bus_before, bus_encoded = 20'd0, high, z_or_x;
  reg [59:0] panel_before, panel_encoded = 60'd0, lit;
  time began, deadline, alarm = 0;

  task settle;
    repeat (SETTLING_ROUNDS) begin
      round <= !round;
      @(round);
    end
  endtask

  task run(input [30:0] length, input watch_bus, input watch_panel);
    begin
      {started, bus_before, panel_before} = {1'b1, bus, panel};
      began = $time;
      deadline = began + length;
      alarm <= #(length) deadline;
      if (length == 0) settle;
      while ($time < deadline && !(watch_bus && bus !== bus_before || watch_panel && panel !== panel_before)) begin
        if (watch_panel) @(alarm or bus or panel);
        else if (watch_bus) @(alarm or bus);
        else @(alarm);
        settle;
      end
      elapsed = $time - began;
    end
  endtask

  // A loop is slow, so each runs only for a new value with an X or a Z in it.
  task encode;
    begin
      if (^bus !== 1'bx) {high, z_or_x} = {bus, 20'd0};
      else if (bus !== bus_encoded)
        for (place = 0; place < 20; place = place + 1) begin
          high[place]   = bus[place] === 1'b1 || bus[place] === 1'bx;
          z_or_x[place] = ^bus[place] === 1'bx;
        end
      if (^panel !== 1'bx) lit = panel;
      else if (panel !== panel_encoded) for (place = 0; place < 60; place = place + 1) lit[place] = panel[place] === 1'b1;
      if (^probed !== 1'bx) {known, unknown} = {probed, 31'd0};
      else if (probed !== probed_encoded)
        for (place = 0; place < 31; place = place + 1) begin
          known[place]   = probed[place] === 1'b1;
          unknown[place] = ^probed[place] === 1'bx;
        end
      {bus_encoded, panel_encoded, probed_encoded} = {bus, panel, probed};
    end
  endtask

`ifndef LCDTB_PLUGIN
  integer commands, answers;
`endif

  initial begin
`ifndef LCDTB_PLUGIN
    commands = $fopen("lcdtb_commands", "r");
    answers  = $fopen("lcdtb_answers", "w");
`endif
    // The design's processes must be waiting before the first change.
    #0 settle;
    forever begin
`ifdef LCDTB_PLUGIN
      $lcdtb_receive(command, first, second, third);
`else
      if ($fscanf(commands, "%d %d %d %d", command, first, second, third) != 4) command = 0;
`endif
      case (command)
        APPLY: begin
          {db_driven, db, rw, rs, e, reset, query, changes} = {first[19:0], second[23:0], third[19:0]};
          settle;
        end
        RUN: run(first[30:0], second[0], third[0]);
        REPORT: begin
          encode;
`ifdef LCDTB_PLUGIN
          $lcdtb_send(elapsed, high, z_or_x, lit[19:0], lit[39:20], lit[59:40], known, unknown, probed_width);
`else
          $fdisplay(answers, "@lcdtb %0d %0d %0d %0d %0d %0d %0d %0d %0d", elapsed, high, z_or_x, lit[19:0],
                    lit[39:20], lit[59:40], known, unknown, probed_width);
          $fflush;
`endif
        end
        SAMPLE: begin
          ->sample;
          settle;
        end
        DUMP: dumping = 1'b1;
        default: begin
          $finish;
          @(round);
        end
      endcase
    end
  end
endmodule
