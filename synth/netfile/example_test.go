package netfile_test

import (
	"fmt"

	"github.com/vsp/vsp/synth/netfile"
	"github.com/vsp/vsp/synth/netlist"
)

func ExampleRead() {
	file, err := netfile.Read("testdata/half_adder.aag", netfile.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(file.Format, netlist.Buses(file.Netlist.Outputs))
	// Output: AIGER [{y [0 1]}]
}
