// A CRC-8 that takes a byte a cycle, from a function with a loop, and a 70-bit counter.
module top(input clk, reset, valid, input [7:0] data, output reg [7:0] crc, output reg [69:0] wide);
  function [7:0] advance(input [7:0] from);
    integer i;
    begin
      advance = from;
      for (i = 0; i < 8; i = i + 1) advance = {advance[6:0], 1'b0} ^ (advance[7] ? 8'h07 : 8'h00);
    end
  endfunction
  always @(posedge clk)
    if (reset) {crc, wide} <= {8'hff, 70'h0f_ffff_ffff_ffff_ff00};
    else if (valid) {crc, wide} <= {advance(crc ^ data), wide + data};
endmodule
