// CRC-32 over a word in each cycle.
module crc(input clock, start, input [31:0] data, output reg [31:0] sum);
  reg [31:0] next;
  integer i;
  always @* begin
    next = sum;
    for (i = 0; i < 32; i = i + 1)
      next = (next >> 1) ^ ({32{next[0] ^ data[i]}} & 32'hedb88320);
  end
  always @(posedge clock) sum <= start ? 32'hffffffff : next;
endmodule
