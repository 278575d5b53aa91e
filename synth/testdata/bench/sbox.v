// The S-box of AES as a table, which is worked out at elaboration: x^254 in GF(256), then an affine map.
module sbox(input [7:0] x, output [7:0] y);
  function [7:0] times(input [7:0] a, b);
    integer i;
    begin
      times = 0;
      for (i = 7; i >= 0; i = i - 1)
        times = {times[6:0], 1'b0} ^ (times[7] ? 8'h1b : 8'h00) ^ (b[i] ? a : 8'h00);
    end
  endfunction

  function [7:0] affine(input [7:0] v);
    affine = v ^ {v[6:0], v[7]} ^ {v[5:0], v[7:6]} ^ {v[4:0], v[7:5]} ^ {v[3:0], v[7:4]} ^ 8'h63;
  endfunction

  // 3 generates the field, and f6 is its inverse.
  function [2047:0] entries(input unused);
    reg [7:0] power, inverse;
    integer i;
    begin
      entries = 8'h63;
      power = 1;
      inverse = 1;
      for (i = 0; i < 255; i = i + 1) begin
        entries[8*power +: 8] = affine(inverse);
        power = times(power, 8'h03);
        inverse = times(inverse, 8'hf6);
      end
    end
  endfunction

  localparam [2047:0] TABLE = entries(0);
  assign y = TABLE[{x, 3'b000} +: 8];
endmodule
