// Shifts, and parts chosen by a variable index.
module top(input clk, input [11:0] a, input [3:0] n, input [2:0] piece, output [15:0] left, logical, arithmetic,
           output [4:0] narrow, output [2:0] up, down, output one, output reg [11:0] patched = 12'h5a5);
  wire signed [11:0] sa = a;
  wire [7:-4] below_zero = a;
  assign left = sa <<< n;
  assign logical = sa >> n;
  assign arithmetic = sa >>> n;
  assign narrow = a >> n;
  assign up = a[n[2:0] +: 3];
  assign down = a[n[2:0] + 4'd2 -: 3];
  assign one = below_zero[$signed(n[2:0])];
  always @(posedge clk) patched[n[2:0] +: 3] <= piece;
endmodule
