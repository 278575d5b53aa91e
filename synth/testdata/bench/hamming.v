// The number of places in which two words differ.
module hamming(input [63:0] a, b, output reg [6:0] distance);
  integer i;
  always @* begin
    distance = 0;
    for (i = 0; i < 64; i = i + 1) distance = distance + {6'b0, a[i] ^ b[i]};
  end
endmodule
