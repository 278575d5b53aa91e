// Enables and synchronous resets in each polarity and priority.
module top(input clk, input r, e, input [2:0] d, output reg [2:0] q0, q1, q2, q3, q4, q5, q6, q7, q8);
  initial {q0, q1, q2, q3, q4, q5, q6, q7, q8} = 27'o123456705;
  always @(posedge clk) begin
    q0 <= d;
    if (e) q1 <= d;
    if (!e) q2 <= d;
    q3 <= r ? 3'b101 : d;
    q4 <= r ? d : 3'b011;
    if (r) q5 <= 3'b110; else if (!e) q5 <= d;
    if (!r) q6 <= 3'b001; else if (e) q6 <= d ^ q6;
    if (e) q7 <= r ? 3'b010 : d;
    if (!e) q8 <= r ? d + q8 : 3'b100;
  end
endmodule
