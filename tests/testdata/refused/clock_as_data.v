// refused: reads the clock "clk" as data: .*only flip-flops and memories may take the clock
module top(input clk, d, output reg q, output y);
  always @(posedge clk) q <= d;
  assign y = q ^ clk;
endmodule
