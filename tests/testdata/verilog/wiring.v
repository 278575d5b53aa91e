// Outputs without logic, unused inputs, and every way to number a bus.
module top(input clk, input [7:0] bus, input [0:5] rising, input [3:-2] negative, input [11:8] high, input [2:0] unused,
           output [7:0] same, output [2:0] part, output [3:0] fixed, output [3:0] mixed, twin,
           output [0:3] reversed, output [-1:-4] low, output picked);
  assign same = bus, part = bus[5:3], fixed = 4'b1001;
  assign mixed = {bus[0], 1'b1, high[9] ^ rising[1], 1'b0}, twin = mixed;
  assign reversed = {rising[0:1], negative[-1:-2]}, low = high + negative[1:-2];
  assign picked = rising[bus[1:0]] ^ high[{2'b10, bus[3:2]}];
endmodule
