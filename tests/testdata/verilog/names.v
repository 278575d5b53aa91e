// Escaped names.
module \inner.part (input \a"b , \c\d , output \y[0] );
  assign \y[0]  = \a"b  ^ \c\d ;
endmodule

module top(input clk, input [2:0] \in/put , input \1st , \@x , output \out[3] , output reg [2:0] \state.now = 3);
  \inner.part \the/*one*/ (\1st , \@x , \out[3] );
  always @(posedge clk) \state.now <= \state.now + \in/put ;
endmodule
