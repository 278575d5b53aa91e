// refused: is in a combinational loop through .*"q".*: break the loop with a register
module top(input set, clear, output q, p);
  assign q = ~(clear | p);
  assign p = ~(set | q);
endmodule
