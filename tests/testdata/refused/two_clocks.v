// refused: is clocked by "(fast|slow)", and cell .* by "(fast|slow)", which is more than one clock: run everything on one edge
module top(input fast, slow, d, output reg a, b);
  always @(posedge fast) a <= d;
  always @(posedge slow) b <= a;
endmodule
