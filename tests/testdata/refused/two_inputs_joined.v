// refused: two drivers.*: assign each signal in one place
module top(input a, b, output y);
  assign y = a;
  assign y = b;
endmodule
