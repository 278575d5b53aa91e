// Runs PROGRAMS programs on CORE. images.hex holds 512 bytes of ROM and 512 of RAM for each.
// Prints the registers and the RAM 20 cycles after each halt.
module bench;
  reg [7:0] images [0:1024 * `PROGRAMS - 1];
  reg clock = 0, reset = 0;
  integer rom = 0, ram = 512, i;

  wire [6:0] block;
  wire [7:0] word;
  wire [15:0] data;
  wire [15:0] x [0:15];
  wire store, finished;

  `CORE core (
    .clock(clock), .reset(reset), .io_finishFlag(finished),
    .io_rom_addr(block),
    .io_rom_data({images[rom + 4*block + 3], images[rom + 4*block + 2], images[rom + 4*block + 1], images[rom + 4*block]}),
    .io_ram_addr(word), .io_ram_writeData(data), .io_ram_writeEnable(store),
    .io_ram_readData({images[ram + 2*word + 1], images[ram + 2*word]}),
    .io_mainRegOut_x0(x[0]), .io_mainRegOut_x1(x[1]), .io_mainRegOut_x2(x[2]), .io_mainRegOut_x3(x[3]),
    .io_mainRegOut_x4(x[4]), .io_mainRegOut_x5(x[5]), .io_mainRegOut_x6(x[6]), .io_mainRegOut_x7(x[7]),
    .io_mainRegOut_x8(x[8]), .io_mainRegOut_x9(x[9]), .io_mainRegOut_x10(x[10]), .io_mainRegOut_x11(x[11]),
    .io_mainRegOut_x12(x[12]), .io_mainRegOut_x13(x[13]), .io_mainRegOut_x14(x[14]), .io_mainRegOut_x15(x[15])
  );

  always @(posedge clock) if (store) {images[ram + 2*word + 1], images[ram + 2*word]} <= data;

  task cycle;
    begin
      #1 clock = 1;
      #1 clock = 0;
    end
  endtask

  initial begin
    $readmemh("images.hex", images);
    repeat (`PROGRAMS) begin
      reset = 1;
      cycle;
      reset = 0;
      for (i = 0; finished !== 1 && i < 20000; i = i + 1) cycle;
      if (finished !== 1) $write("no halt ");
      repeat (20) cycle;
      $write("[%h", x[0]);
      for (i = 1; i < 16; i = i + 1) $write(" %h", x[i]);
      $write("] ");
      for (i = 0; i < 512; i = i + 1) $write("%h", images[ram + i]);
      $write("\n");
      rom = rom + 1024;
      ram = ram + 1024;
    end
  end
endmodule
