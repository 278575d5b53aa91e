// refused: is in a combinational loop.*: break the loop with a register
module gate(input a, b, output y);
  assign y = a ^ b;
endmodule

module top(input a, b, output y);
  wire back;
  gate first(a, back, y), second(b, y, back);
endmodule
