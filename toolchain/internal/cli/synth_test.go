package cli

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/vsp/vsp/synth/netlist"
)

func TestTheLimitOnInnerMemoriesCountsTheirReadPorts(t *testing.T) {
	// The memory's flip-flops are a quarter of the limit, and so are the MUXes of each port that counts.
	const width, addrWidth = 16, 16
	withPorts := func(ofAnyWord, ofEvenWords int) *netlist.Netlist {
		n := netlist.New("design")
		memory := n.AddMemory(netlist.Memory{Name: "table", Width: width, AddrWidth: addrWidth})
		addresses := n.AddInput("addresses", (ofAnyWord+ofEvenWords)*addrWidth)
		for port := range ofAnyWord + ofEvenWords {
			address := append([]netlist.Lit(nil), addresses[port*addrWidth:][:addrWidth]...)
			if port >= ofAnyWord {
				address[0] = netlist.False
			}
			n.AddRead(memory, address)
		}
		return n
	}
	assert.NoError(t, checkLowerable("design.v", withPorts(3, 0)))
	assert.ErrorContains(t, checkLowerable("design.v", withPorts(4, 0)), `design.v: as flip-flops and MUXes, the memory "table"`)

	mixed := withPorts(3, 2)
	assert.NoError(t, checkLowerable("design.v", mixed), "the first release takes this design")
	assert.Len(t, mixed.Memories[0].Reads, 5, "the check leaves the design as it is")
}
