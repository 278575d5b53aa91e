// Products, quotients, remainders and a sum of products.
module top(input clk, input [5:0] a, input [3:0] b, output [9:0] product, output signed [11:0] signed_product,
           output [5:0] quotient, remainder, output signed [7:0] signed_quotient, signed_remainder,
           output [7:0] power, output reg signed [8:0] total = -3);
  wire signed [5:0] sa = a;
  wire signed [3:0] divisor = b == 0 ? -4'sd1 : b;
  assign product = a * b;
  assign signed_product = sa * divisor;
  assign quotient = a / $unsigned(divisor);
  assign remainder = a % $unsigned(divisor);
  assign signed_quotient = sa / divisor;
  assign signed_remainder = sa % divisor;
  assign power = 2 ** b[2:0];
  always @(posedge clk) total <= total - sa * divisor + 9'sd5 + sa;
endmodule
