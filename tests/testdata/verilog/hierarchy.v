// Three levels, ports by position and left open, a clock that is passed on, and a bus that feeds itself bit by bit.
module half(input a, b, output sum, carry);
  assign sum = a ^ b, carry = a & b;
endmodule

module full(input a, b, c, output sum, carry);
  wire partial, first, second;
  half low(a, b, partial, first);
  half high(partial, c, sum, second);
  assign carry = first | second;
endmodule

module pass(input in, unused, output out, one);
  assign out = in, one = 1;
endmodule

module stage(input clk, input [3:0] d, output [3:0] q);
  reg [3:0] inner = 4'b1010;
  wire [3:0] alias_of_inner = inner;
  always @(posedge clk) inner <= d;
  assign q = alias_of_inner;
endmodule

module top(input clk, input [3:0] a, output [3:0] total, delayed, run);
  wire [4:0] carry;
  wire [3:0] sum;
  wire passed;
  assign carry[0] = 0;
  pass clock(.in(clk), .out(passed), .one());
  genvar i;
  for (i = 0; i < 4; i = i + 1) begin : column
    full adder(a[i], total[i], carry[i], sum[i], carry[i+1]);
  end
  stage first(clk, sum, total), second(passed, total, delayed);
  assign run = a & {run[2:0], carry[4]};
endmodule
