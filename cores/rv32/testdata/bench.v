// Runs PROGRAMS programs on rv32. images.hex holds 256 words of ROM and 64 of RAM for each.
// Prints the registers and the RAM 40 cycles after each halt.
module bench;
  reg [31:0] images [0:320 * `PROGRAMS - 1];
  reg clock = 0, reset = 0;
  integer rom = 0, ram = 256, i;

  wire [7:0] pc, constant;
  wire [5:0] word;
  wire [31:0] data;
  wire [31:0] x [0:31];
  wire store, finished;

  rv32 core (
    `REGISTER_PORTS
    .clock(clock), .reset(reset), .io_finishFlag(finished),
    .io_rom_addr(pc), .io_rom_data(images[rom + pc]),
    .io_rom_loadAddr(constant), .io_rom_loadData(images[rom + constant]),
    .io_ram_addr(word), .io_ram_readData(images[ram + word]), .io_ram_writeData(data), .io_ram_writeEnable(store)
  );

  always @(posedge clock) if (store) images[ram + word] <= data;
  always #1 clock = !clock;

  initial begin
    $readmemh("images.hex", images);
    repeat (`PROGRAMS) begin
      reset = 1;
      repeat (2) @(negedge clock);
      reset = 0;
      for (i = 0; finished !== 1 && i < 20000; i = i + 1) @(negedge clock);
      if (finished !== 1) $write("no halt ");
      repeat (40) @(negedge clock);
      for (i = 0; i < 32; i = i + 1) $write("%h ", x[i]);
      for (i = 0; i < 64; i = i + 1) $write("%h ", images[ram + i]);
      $write("\n");
      rom = rom + 320;
      ram = ram + 320;
    end
    $finish(0);
  end
endmodule
