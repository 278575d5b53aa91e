// A bitonic network that sorts eight bytes.
module sorter(input [63:0] in, output reg [63:0] out);
  reg [7:0] low, high;
  integer size, step, i;
  always @* begin
    out = in;
    for (size = 2; size <= 8; size = size * 2)
      for (step = size / 2; step > 0; step = step / 2)
        for (i = 0; i < 8; i = i + 1)
          if ((i & step) == 0) begin
            low = out[8*i +: 8];
            high = out[8*(i+step) +: 8];
            if ((i & size) == 0 ? low > high : low < high) begin
              out[8*i +: 8] = high;
              out[8*(i+step) +: 8] = low;
            end
          end
  end
endmodule
