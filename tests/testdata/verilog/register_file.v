// Two write ports that may meet, one with an enable for each half, and two reads within the cycle.
module top(input clk, input [2:0] wa, wb, ra, rb, input [5:0] da, db, input ea, input [1:0] eb, output [5:0] qa, qb);
  reg [5:0] words [0:7];
  integer i;
  initial for (i = 0; i < 8; i = i + 1) words[i] = 7 * i + 3;
  always @(posedge clk) begin
    if (ea) words[wa] <= da;
    if (eb[0]) words[wb][2:0] <= db[2:0];
    if (eb[1]) words[wb][5:3] <= db[5:3];
  end
  assign qa = words[ra], qb = words[rb];
endmodule
