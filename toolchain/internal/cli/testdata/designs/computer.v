// A small RV32I computer, written as people write theirs: an active-low reset, a module in another file, and one
// memory with byte enables and a clocked read. A store to an address with bit 28 set goes to the port out.
module computer #(parameter BYTES = 512) (input clk, resetn, input [7:0] in, output reg [31:0] out, pc);
  reg [31:0] memory [0:BYTES/4-1];
  reg [31:0] word;
  reg [31:0] instruction;
  localparam FETCH = 0, DECODE = 1, EXECUTE = 2, LOAD = 3;
  reg [1:0] state;

  wire [4:0] opcode = instruction[6:2];
  wire [2:0] kind = instruction[14:12];
  wire isLoad = opcode == 5'b00000, isStore = opcode == 5'b01000, isBranch = opcode == 5'b11000;
  wire isJAL = opcode == 5'b11011, isJALR = opcode == 5'b11001, isLUI = opcode == 5'b01101, isAUIPC = opcode == 5'b00101;
  wire [31:0] i = $signed(instruction[31:20]), s = $signed({instruction[31:25], instruction[11:7]});
  wire [31:0] b = $signed({instruction[31], instruction[7], instruction[30:25], instruction[11:8], 1'b0});
  wire [31:0] j = $signed({instruction[31], instruction[19:12], instruction[20], instruction[30:21], 1'b0});
  wire [31:0] u = {instruction[31:12], 12'b0};

  reg [31:0] registers [0:31];
  wire [4:0] rd = instruction[11:7], rs1 = instruction[19:15], rs2 = instruction[24:20];
  wire [31:0] x = rs1 == 0 ? 0 : registers[rs1], y = rs2 == 0 ? 0 : registers[rs2];
  wire [31:0] result;
  wire taken;
  alu alu(x, opcode[3] ? y : i, kind, instruction[30] && (opcode[3] || kind == 5), result, taken);

  wire [31:0] target = x + (isStore ? s : i), address = state == FETCH ? pc : target;
  wire [31:0] shifted = word >> 8 * target[1:0], data = y << 8 * target[1:0];
  wire [31:0] loaded = target[28] ? in : kind[1] ? word : kind[0] ? {{16{shifted[15] & !kind[2]}}, shifted[15:0]}
    : {{24{shifted[7] & !kind[2]}}, shifted[7:0]};
  wire stores = resetn && state == EXECUTE && isStore;
  wire [3:0] enables = (kind[1] ? 4'b1111 : kind[0] ? 4'b0011 : 4'b0001) << target[1:0];
  wire [$clog2(BYTES)-3:0] index = address >> 2;

  always @(posedge clk) begin
    word <= memory[index];
    if (stores && !target[28]) begin
      if (enables[0]) memory[index][7:0] <= data[7:0];
      if (enables[1]) memory[index][15:8] <= data[15:8];
      if (enables[2]) memory[index][23:16] <= data[23:16];
      if (enables[3]) memory[index][31:24] <= data[31:24];
    end
    // Two writes, in different states.
    if (state == LOAD) registers[rd] <= loaded;
    if (state == EXECUTE && !isLoad && !isStore && !isBranch)
      registers[rd] <= isLUI ? u : isAUIPC ? pc + u : isJAL || isJALR ? pc + 4 : result;
  end

  always @(posedge clk)
    if (!resetn) {state, pc, out} <= 0;
    else case (state)
      FETCH: state <= DECODE;
      DECODE: {state, instruction} <= {2'd2, word};
      EXECUTE: begin
        state <= isLoad ? LOAD : FETCH;
        pc <= isJALR ? target : pc + (isJAL ? j : isBranch && taken ? b : 4);
        if (isStore && target[28]) out <= y;
      end
      LOAD: state <= FETCH;
    endcase
endmodule
