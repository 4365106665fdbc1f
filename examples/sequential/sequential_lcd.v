// An HD44780 clone for an FPGA: one clock, one block RAM and a state machine
// that does each instruction's work over several clocks while BF is high.
//
// Bus    4 or 8 bits, split into db_in, db_out and db_oe, and asynchronous to
//        clk. From 25 MHz up it meets the HD44780U's 5 V timing at any clock
//        phase. E is sampled, so it must stay low for more than one clock; the
//        datasheet itself sets no minimum.
// Busy   10 ms after rst, 1.5 ms after Clear and Home, and 36 us after any
//        other transfer but a status read. Pulses that end while BF is high
//        are dropped, except for status reads.
// Query  q_code is the code shown at (q_line, q_column), with the display
//        shift applied, two clocks after they are set. Columns run from 0 to
//        39 with two lines, and to 79 with one. Drawing is left to the user,
//        so there is no font and Function Set's F is ignored.

`default_nettype none

module sequential_lcd #(
    parameter integer CLK_HZ = 25_000_000
) (
    input  wire       clk,
    input  wire       rst,         // synchronous, active high

    input  wire       e,
    input  wire       rs,
    input  wire       rw,
    input  wire [7:0] db_in,
    output reg  [7:0] db_out,
    output reg        db_oe,

    input  wire       q_line,
    input  wire [6:0] q_column,
    output reg  [7:0] q_code,

    output reg        display_on,
    output reg        cursor_on,
    output reg        blink_on
);
    // Just under the datasheet's 37 us and 1.52 ms, so that a host that waits
    // exactly that long finds the controller ready.
    localparam integer SHORT_CLOCKS = CLK_HZ / 1000 * 36 / 1000;
    localparam integer LONG_CLOCKS  = CLK_HZ / 1000 * 3 / 2;
    localparam integer RESET_CLOCKS = CLK_HZ / 100;
    localparam integer TIMER_BITS   = $clog2(RESET_CLOCKS + 1);

    localparam [2:0] IDLE   = 3'd0,
                     DECODE = 3'd1,  // carry out the instruction in ir
                     CLEAR  = 3'd2,  // write one space a clock
                     STORE  = 3'd3,  // write dr to the RAM
                     STEP   = 3'd4,  // move AC past the byte just read
                     FETCH  = 3'd5,  // wait for the RAM to read at the new AC
                     LOAD   = 3'd6,  // put that byte in dr
                     FINISH = 3'd7;  // sit out the rest of the busy time

    reg [2:0]            state;
    reg [TIMER_BITS-1:0] timer;
    reg [7:0]            ir, dr;
    reg [6:0]            ac;
    reg [6:0]            shift;      // modulo 80, which serves for 40 too
    reg                  in_cgram, count_up, entry_shift, bus8, two_lines;

    wire busy = state != IDLE;

    // ---- Bus ----

    // Every line takes the same path as E, so each stage is a snapshot of the
    // whole bus. When E is seen to fall, the last stage still holds the lines
    // from before the fall; their 10 ns hold time is too short to look after it.
    reg [2:0] e_sync, rs_sync, rw_sync;
    reg [7:0] db_meta, db_sync, db_last;

    always @(posedge clk) begin
        e_sync  <= rst ? 3'b000 : {e_sync[1:0], e};
        rs_sync <= {rs_sync[1:0], rs};
        rw_sync <= {rw_sync[1:0], rw};
        {db_last, db_sync, db_meta} <= {db_sync, db_meta, db_in};
    end

    reg       second_nibble;
    reg [3:0] high_nibble;

    wire       e_rose      = e_sync[2:1] == 2'b01;
    wire       e_fell      = e_sync[2:1] == 2'b10;
    wire       was_data    = rs_sync[2];
    wire       was_read    = rw_sync[2];
    wire       was_status  = was_read && !was_data;
    wire       accepted    = e_fell && (was_status || !busy);
    wire       start       = accepted && !was_status && (bus8 || second_nibble);
    wire [7:0] write_value = bus8 ? db_last : {high_nibble, db_last[7:4]};
    wire [7:0] read_value  = rs_sync[1] ? dr : {busy, ac};

    always @(posedge clk) begin
        if (rst || bus8) second_nibble <= 1'b0;
        else if (accepted) second_nibble <= !second_nibble;
        if (accepted) high_nibble <= db_last[7:4];

        // The status is sampled once a pulse, so it cannot change under the
        // host. Data follows dr, as E may rise before the prefetch has ended.
        db_oe <= !rst && e_sync[1] && rw_sync[1];
        if (e_rose || (e_sync[1] && rs_sync[1]))
            db_out <= second_nibble ? {read_value[3:0], 4'hF} : read_value;
    end

    // ---- RAM ----

    // DDRAM lies at its bus addresses, gaps included, and CGRAM from 0x80.
    reg [7:0] ram [0:191];
    reg [7:0] ram_out;
    reg [6:0] clear_address;

    wire [7:0] ram_address = state == CLEAR ? {1'b0, clear_address} : {in_cgram, ac};

    always @(posedge clk) begin
        if (state == CLEAR || state == STORE)
            ram[ram_address] <= state == CLEAR ? 8'h20 : dr;
        ram_out <= ram[ram_address];
    end

    // ---- Instructions ----

    function [6:0] step80(input [6:0] value, input up);
        if (up) step80 = value == 7'd79 ? 7'd0 : value + 7'd1;
        else    step80 = value == 7'd0 ? 7'd79 : value - 7'd1;
    endfunction

    // With two lines, AC leaves the end of either line for the other one.
    function [6:0] step_ac(input [6:0] value, input up);
        if (in_cgram)        step_ac = {1'b0, up ? value[5:0] + 6'd1 : value[5:0] - 6'd1};
        else if (!two_lines) step_ac = step80(value, up);
        else if (up)         step_ac = value[5:0] == 6'd39 ? {!value[6], 6'd0} : value + 7'd1;
        else                 step_ac = value[5:0] == 6'd0 ? {!value[6], 6'd39} : value - 7'd1;
    endfunction

    always @(posedge clk) begin
        if (timer != 0) timer <= timer - 1'b1;

        case (state)
            IDLE: if (start) begin
                timer <= SHORT_CLOCKS[TIMER_BITS-1:0];
                if (was_read)      state <= STEP;
                else if (was_data) {state, dr} <= {STORE, write_value};
                else               {state, ir} <= {DECODE, write_value};
            end

            DECODE: begin
                state <= FINISH;
                casez (ir)
                    8'b1???_????: {state, in_cgram, ac} <= {FETCH, 1'b0, ir[6:0]};
                    8'b01??_????: {state, in_cgram, ac} <= {FETCH, 2'b10, ir[5:0]};
                    8'b001?_????: {bus8, two_lines} <= ir[4:3];
                    8'b0001_1???: shift <= step80(shift, !ir[2]);
                    8'b0001_0???: {state, ac} <= {FETCH, step_ac(ac, ir[2])};
                    8'b0000_1???: {display_on, cursor_on, blink_on} <= ir[2:0];
                    8'b0000_01??: {count_up, entry_shift} <= ir[1:0];
                    8'b0000_001?, 8'b0000_0001: begin  // Clear is Home and more
                        {in_cgram, ac, shift} <= 0;
                        timer <= LONG_CLOCKS[TIMER_BITS-1:0];
                        if (!ir[1]) {state, count_up} <= {CLEAR, 1'b1};
                    end
                    default: state <= IDLE;
                endcase
            end

            CLEAR: begin
                clear_address <= clear_address + 7'd1;  // ends at 0, ready for next time
                if (&clear_address) state <= FINISH;
            end

            // No prefetch follows a write: dr keeps the byte, as on the real chip.
            STORE: begin
                ac <= step_ac(ac, count_up);
                if (entry_shift && !in_cgram) shift <= step80(shift, count_up);
                state <= FINISH;
            end

            STEP:   {state, ac} <= {FETCH, step_ac(ac, count_up)};
            FETCH:  state <= LOAD;
            LOAD:   {state, dr} <= {FINISH, ram_out};
            FINISH: if (timer == 0) state <= IDLE;
        endcase

        if (rst) begin
            state <= CLEAR;
            timer <= RESET_CLOCKS[TIMER_BITS-1:0];
            {clear_address, in_cgram, ac, shift, dr} <= 0;
            {count_up, entry_shift}                  <= 2'b10;
            {bus8, two_lines}                        <= 2'b10;
            {display_on, cursor_on, blink_on}        <= 3'b000;
        end
    end

    // ---- Query port ----

    wire [7:0] q_sum   = {1'b0, q_column} + {1'b0, shift};
    wire [6:0] q_mod80 = q_sum >= 8'd80 ? q_sum[6:0] - 7'd80 : q_sum[6:0];
    wire [5:0] q_mod40 = q_mod80 >= 7'd40 ? q_mod80[5:0] - 6'd40 : q_mod80[5:0];
    reg  [6:0] q_address;

    always @(posedge clk) begin
        q_address <= two_lines ? {q_line, q_mod40} : q_mod80;
        q_code    <= ram[{1'b0, q_address}];
    end
endmodule

`default_nettype wire
