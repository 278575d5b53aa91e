// A queue, from modules with parameters.
module pointer #(parameter WIDTH = 2) (input clk, reset, step, output reg [WIDTH-1:0] at);
  always @(posedge clk) if (reset) at <= 0; else if (step) at <= at + 1'b1;
endmodule

module store #(parameter WIDTH = 1, DEPTH = 1) (input clk, we, input [DEPTH-1:0] wa, ra, input [WIDTH-1:0] d, output [WIDTH-1:0] q);
  reg [WIDTH-1:0] words [0:(1 << DEPTH)-1];
  always @(posedge clk) if (we) words[wa] <= d;
  assign q = words[ra];
endmodule

module top(input clk, reset, push, pop, input [4:0] d, output [4:0] q, output empty, full);
  wire [2:0] head, tail;
  wire [4:0] oldest;
  assign empty = head == tail, full = head == (tail ^ 3'b100), q = empty ? 5'd0 : oldest;
  pointer #(3) writer(clk, reset, push && !full, head);
  pointer #(.WIDTH(3)) reader(.clk(clk), .reset(reset), .step(pop && !empty), .at(tail));
  store #(5, 2) words(clk, push && !full, head[1:0], tail[1:0], d, oldest);
endmodule
