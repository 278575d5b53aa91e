// refused: which is more than one clock: run everything on one edge
module top(input wclk, rclk, input [1:0] wa, ra, d, output reg [1:0] q);
  reg [1:0] words [0:3];
  always @(posedge wclk) words[wa] <= d;
  always @(posedge rclk) q <= words[ra];
endmodule
