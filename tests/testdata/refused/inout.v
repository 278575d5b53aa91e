// refused: drives the inout port "pad": split the port
module top(inout pad, input en, d, e, output y);
  assign pad = en ? d ^ e : 1'bz;
  assign y = pad;
endmodule
