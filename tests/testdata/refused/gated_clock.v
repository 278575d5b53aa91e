// refused: has a gated or derived clock.*: run everything on one edge of one clock, with enables
module top(input clk, en, d, output reg q);
  wire gated = clk & en;
  always @(posedge gated) q <= d;
endmodule
