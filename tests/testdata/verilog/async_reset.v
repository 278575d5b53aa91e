// Asynchronous resets of both polarities, on the falling edge of the clock.
module top(input clk, input [2:0] panic, input enable, input [3:0] step, output reg [3:0] count = 9, output reg [3:0] held = 2, output [3:0] both);
  wire high = &panic, low = |panic;
  always @(negedge clk or posedge high) if (high) count <= 4'b0110; else count <= count + step;
  always @(negedge clk or negedge low) if (!low) held <= 4'b1001; else if (enable) held <= count;
  assign both = count ^ held;
endmodule
