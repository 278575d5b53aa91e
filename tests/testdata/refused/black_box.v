// refused: cell "unit" \(secret\) .* is a black box: give Yosys the module's Verilog
(* blackbox *) module secret(input a, output y);
endmodule

module top(input a, output y);
  secret unit(.a(a), .y(y));
endmodule
