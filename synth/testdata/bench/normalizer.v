// Shifts a word left until its top bit is set, as a floating-point unit does.
module normalizer(input [31:0] in, output [31:0] out, output reg [4:0] zeros);
  integer i;
  always @* begin
    zeros = 0;
    for (i = 0; i < 32; i = i + 1) if (in[i]) zeros = 31 - i;
  end
  assign out = in << zeros;
endmodule
