package cores_test

import (
	"fmt"
	"log"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/hdl"
)

// The least that has a core's ports: it halts at once.
func ExampleElaborate() {
	core, err := cores.Elaborate("idle", cores.Config{}, func(_ *hdl.Circuit, io cores.Ports) {
		io.Finished.Set(hdl.Const(1, 1))
		for _, port := range append(io.Registers[:], io.ROMAddr, io.RAMAddr, io.RAMWriteData, io.RAMWriteEnable) {
			port.Set(hdl.Const(port.Width(), 0))
		}
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, port := range core.Inputs {
		fmt.Println(port.Name, len(port.Bits))
	}
	// Output:
	// reset 1
	// io_rom_data 32
	// io_ram_readData 16
}
