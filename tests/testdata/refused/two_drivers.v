// refused: drives "y", which has two drivers, the other being cell .*: assign each signal in one place
module top(input clk, a, b, output reg y);
  always @(posedge clk) y <= a;
  always @(posedge clk) y <= b;
endmodule
