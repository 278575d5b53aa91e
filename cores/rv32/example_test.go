package rv32_test

import (
	"fmt"
	"log"

	"github.com/vsp/vsp/cores/riscv"
	"github.com/vsp/vsp/cores/rv32"
)

func Example() {
	config := rv32.Config{ROMSize: 8192, MultiplierBits: 2}
	core, err := rv32.New(config)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(core.Outputs[0].Name, "has", len(core.Outputs[0].Bits), "bits")
	mul, _ := riscv.Lookup("mul")
	fmt.Println("mul takes", config.Cycles(mul), "cycles")
	// Output:
	// io_rom_addr has 11 bits
	// mul takes 17 cycles
}
