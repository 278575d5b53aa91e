// Signed and unsigned operators on operands of mixed widths.
module top(input [3:0] op, input [6:0] a, input [4:0] b, output reg [9:0] y, output [11:0] flags);
  wire signed [6:0] sa = a;
  wire signed [4:0] sb = b;
  always @* case (op)
    0: y = a + b;
    1: y = sa + sb;
    2: y = a - b;
    3: y = sb - sa;
    4: y = -sa;
    5: y = sa & sb;
    6: y = sa | b;
    7: y = sa ^ sb;
    8: y = a ~^ b;
    9: y = ~sb;
    10, 11: y = {a[2:0], a} + sb + op[0];
    default: y = +sb;
  endcase
  assign flags = {a < b, sa < sb, sa <= sb, sa > b, sa >= sb, a == b, sa != sb, &b, |a, ^a, ~^b, a && !b || op === 4'd3};
endmodule
