// refused: inout port "pad".*: split the port
module top(inout pad, input d, output y);
  assign pad = d;
  assign y = pad;
endmodule
