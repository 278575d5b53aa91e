// The arithmetic of RV32I, and whether a branch is taken.
module alu(input [31:0] x, y, input [2:0] kind, input other, output reg [31:0] result, output taken);
  wire less = $signed(x) < $signed(y), below = x < y;
  wire [31:0] signedShift = $signed(x) >>> y[4:0];
  assign taken = kind[0] ^ (kind[2] ? (kind[1] ? below : less) : x == y);
  always @* case (kind)
    0: result = other ? x - y : x + y;
    1: result = x << y[4:0];
    2: result = less;
    3: result = below;
    4: result = x ^ y;
    5: result = other ? signedShift : x >> y[4:0];
    6: result = x | y;
    7: result = x & y;
  endcase
endmodule
