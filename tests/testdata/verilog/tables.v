// A ROM, a RAM that starts at address 5 and whose size is no power of two, and one that starts below 0.
module top(input clk, input [3:0] index, input [2:0] wa, ra, input [4:0] d, input we, output [6:0] square, output [4:0] q, output reg [3:0] coded, output [1:0] c);
  reg [6:0] squares [0:15];
  reg [4:0] odd [5:10];
  reg [1:0] centred [-4:3];
  integer i;
  initial begin
    for (i = 0; i < 16; i = i + 1) squares[i] = i * i;
    for (i = 5; i <= 10; i = i + 1) odd[i] = 3 * i;
    for (i = -4; i < 4; i = i + 1) centred[i] = i / 2;
    odd[7][1:0] = 2'b10;
  end
  always @(posedge clk) if (we && wa < 6) odd[wa + 4'd5] <= d;
  always @(posedge clk) if (we) centred[$signed(wa)] <= d[1:0];
  assign c = centred[$signed(ra)];
  assign square = squares[index];
  assign q = odd[(ra < 6 ? ra : 3'd0) + 4'd5];
  always @* case (index)
    0: coded = 12;  1: coded = 5;   2: coded = 6;   3: coded = 11;
    4: coded = 9;   5: coded = 0;   6: coded = 10;  7: coded = 13;
    8: coded = 3;   9: coded = 14;  10: coded = 15; 11: coded = 8;
    12: coded = 4;  13: coded = 7;  14: coded = 1;  15: coded = 2;
  endcase
endmodule
