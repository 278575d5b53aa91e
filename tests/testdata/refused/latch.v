// refused: is a latch, which holds .*"q".*: assign the signal on every path
module top(input en, input [1:0] d, output reg [1:0] q);
  always @* if (en) q = d;
endmodule
