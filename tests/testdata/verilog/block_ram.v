// Clocked reads: of the old word, of the new one, with enables and resets, and two words wide.
module top(input clk, input [2:0] wa, ra, input [3:0] d, input we, re, input [1:0] clear, panic,
           output reg [3:0] old, fresh, reset_first, enable_first, cleared, output reg [7:0] pair = 8'h9c,
           output [3:0] late, output [7:0] wide);
  reg [3:0] words [0:7];
  reg [3:0] halves [0:7];
  reg [2:0] address = 1;
  wire async = &panic;
  integer i;
  initial {old, fresh, reset_first, enable_first, cleared} = 20'h34567;
  initial for (i = 0; i < 8; i = i + 1) begin
    words[i] = 5 * i + 1;
    halves[i] = 3 * i;
  end
  always @(posedge clk) begin
    if (we) words[wa] <= d;
    old <= words[ra];
    if (re) fresh <= we && wa == ra ? d : words[ra];
    if (&clear) reset_first <= 4'ha; else if (re) reset_first <= words[~ra];
    if (re) enable_first <= &clear ? 4'h5 : words[ra ^ 3'd1];
    address <= ra;
    if (re) {halves[{wa[1:0], 1'b1}], halves[{wa[1:0], 1'b0}]} <= {d, ~old};
    pair <= {halves[{ra[1:0], 1'b1}], halves[{ra[1:0], 1'b0}]};
  end
  always @(posedge clk or posedge async) if (async) cleared <= 4'hc; else cleared <= words[ra ^ 3'd2];
  assign late = words[address];
  assign wide = {halves[{ra[2:1], 1'b1}], halves[{ra[2:1], 1'b0}]};
endmodule
