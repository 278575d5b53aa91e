// Long division, one subtraction for each bit of the quotient.
module divider(input [15:0] a, b, output reg [15:0] quotient, remainder);
  reg [17:0] difference;
  integer i;
  always @* begin
    remainder = 0;
    for (i = 15; i >= 0; i = i - 1) begin
      difference = {1'b0, remainder, a[i]} - b;
      quotient[i] = !difference[17];
      remainder = quotient[i] ? difference[15:0] : {remainder[14:0], a[i]};
    end
  end
endmodule
