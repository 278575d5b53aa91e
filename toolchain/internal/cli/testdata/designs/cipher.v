// A toy block cipher with an asynchronous active-low reset. Its round keys are in a memory that nothing writes.
module cipher(input clk, rst_ni, start, input [15:0] block, output reg [15:0] state, output done);
  reg [15:0] keys [0:3];
  reg [2:0] round;
  assign done = round[2];

  function [3:0] substitute(input [3:0] nibble);
    substitute = 64'h9d02_e7b4_18fa_653c >> 4 * nibble;
  endfunction
  wire [15:0] keyed = state ^ keys[round[1:0]];
  wire [15:0] mixed = {substitute(keyed[15:12]), substitute(keyed[11:8]), substitute(keyed[7:4]), substitute(keyed[3:0])};

  always @(posedge clk or negedge rst_ni)
    if (!rst_ni) {round, state} <= {3'd4, 16'hffff};
    else if (start) {round, state} <= {3'd0, block};
    else if (!done) {round, state} <= {round + 3'd1, mixed[10:0], mixed[15:11]};
endmodule
