package pearl_test

import (
	"fmt"
	"log"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/pearl"
	"github.com/vsp/vsp/synth/netlist"
)

func Example() {
	core, err := pearl.New(cores.Config{ROMSize: 4096})
	if err != nil {
		log.Fatal(err)
	}
	block, _ := netlist.FindPort(core.Outputs, "io_rom_addr")
	word, _ := netlist.FindPort(core.Outputs, "io_ram_addr")
	fmt.Println(len(block), len(word))
	// Output: 10 8
}
