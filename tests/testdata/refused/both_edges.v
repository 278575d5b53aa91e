// refused: opposite edges of "clk", which is more than one clock: run everything on one edge
module top(input clk, d, output reg a, b);
  always @(posedge clk) a <= d;
  always @(negedge clk) b <= a;
endmodule
