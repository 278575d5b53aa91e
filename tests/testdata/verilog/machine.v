// A state machine with a reset. The loop's counter becomes a latch that nothing reads.
module top(input clk, input reset, input [3:0] symbol, output found, output reg [2:0] ones, output reg [1:0] first);
  localparam IDLE = 0, ONE = 1, TWO = 2, THREE = 3, DONE = 4;
  reg [2:0] state;
  integer i;
  always @(posedge clk)
    if (reset) state <= IDLE;
    else case (state)
      IDLE: if (symbol[0]) state <= ONE;
      ONE: state <= symbol[1] ? TWO : IDLE;
      TWO: if (symbol > 5) state <= THREE;
      THREE: state <= symbol[3] ? DONE : ONE;
      default: state <= IDLE;
    endcase
  assign found = state == DONE;
  always @* begin
    ones = 0;
    if (state != ONE) for (i = 0; i < 4; i = i + 1) ones = ones + symbol[i];
  end
  always @* casez (symbol)
    4'b???1: first = 0;
    4'b??1?: first = 1;
    4'b?1??: first = 2;
    default: first = 3;
  endcase
endmodule
