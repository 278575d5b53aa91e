package netlist_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/vsp/vsp/synth/netlist"
)

func TestBusesAreRunsOfNumberedBits(t *testing.T) {
	for names, want := range map[string][]netlist.Bus{
		"a[1] b[0] a[0]":       {{Name: "a", Ports: []int{2, 0}}, {Name: "b", Ports: []int{1}}},
		"a[10] a[9]":           {{Name: "a", Ports: []int{1, 0}}},
		"m[1][0] m[1][-1]":     {{Name: "m[1]", Ports: []int{1, 0}}},
		"a[0] a[2]":            nil,
		"a[0] a[1] a":          nil,
		"a[00] [0] b[] c[x] d": nil,
	} {
		n := netlist.New("ports")
		for name := range strings.FieldsSeq(names) {
			n.AddInput(name, 1)
		}
		assert.Equal(t, want, netlist.Buses(n.Inputs), names)
	}
}
