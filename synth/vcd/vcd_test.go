package vcd_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/synth/vcd"
)

func ExampleWriter() {
	n := netlist.New("counter")
	low, high := n.AddFlop("inner.count", 0, false), n.AddFlop("inner.count", 1, false)
	n.SetNext(low, low.Not())
	n.SetNext(high, n.Xor(high, low))
	n.AddOutput("top", []netlist.Lit{high})

	sim, w := netlist.NewSimulator(n), vcd.NewWriter(os.Stdout, n)
	for range 2 {
		sim.Settle()
		w.Cycle(func(l netlist.Lit) bool { return sim.Get(l) != 0 })
		sim.Tick()
	}
	if err := w.Close(); err != nil {
		fmt.Println(err)
	}
	// Output:
	// $version vsp $end
	// $timescale 1ns $end
	// $scope module counter $end
	// $var wire 1 a clock $end
	// $var wire 1 b top $end
	// $scope module inner $end
	// $var wire 2 c count [1:0] $end
	// $upscope $end
	// $upscope $end
	// $enddefinitions $end
	// #0
	// 1a
	// 0b
	// b00 c
	// #5
	// 0a
	// #10
	// 1a
	// b01 c
	// #15
	// 0a
	// #20
}

func TestEveryVariableHasItsOwnNameAndCode(t *testing.T) {
	n := netlist.New("two words")
	awkward := []string{"a b", "a_b", "$end", "x\n$var", "é", "", "clock", "m[3]", "s..t", `\`}
	for _, name := range awkward {
		n.AddInput(name, 1)
	}
	const many = 3000
	for range many {
		n.AddFlop("", 0, false)
	}
	var out bytes.Buffer
	require.NoError(t, vcd.NewWriter(&out, n).Close())

	codes, names := map[string]bool{}, map[string]bool{}
	for line := range strings.Lines(out.String()) {
		if words := strings.Fields(line); words[0] == "$var" {
			require.Len(t, words, 6, line)
			require.NotContains(t, words[4], "$")
			codes[words[3]], names[words[4]] = true, true
		}
	}
	assert.Len(t, codes, 1+len(awkward)+many)
	assert.Len(t, names, 1+len(awkward)+many)
	assert.Equal(t, strings.Count(out.String(), "$scope"), strings.Count(out.String(), "$upscope"))
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("disk full") }

func TestCloseReportsAFailedWrite(t *testing.T) {
	assert.EqualError(t, vcd.NewWriter(fullDisk{}, netlist.New("n")).Close(), "disk full")
}
