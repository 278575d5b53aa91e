package protocol

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth/netlist"
)

func TestMemoriesThatBecomeGatesCountAsNodes(t *testing.T) {
	for name, c := range map[string]struct {
		asGates bool
		writes  int
		clear   string
		refused bool
	}{
		"plain":                {writes: 1},
		"cleared by the reset": {writes: 1, clear: "reset"},
		"cleared by a signal":  {writes: 1, clear: "signal", refused: true},
		"two write ports":      {writes: 2, refused: true},
		"made of gates":        {asGates: true, refused: true},
	} {
		n := netlist.New(name)
		clears := map[string]netlist.Lit{"reset": n.AddInput("reset", 1)[0], "signal": n.AddInput("signal", 1)[0]}
		memory := n.AddMemory(netlist.Memory{Name: "m", Width: 8, AddrWidth: 8, AsGates: c.asGates})
		n.Memories[memory].Clear = clears[c.clear]
		in := n.AddInput("in", 10)
		n.AddOutput("out", n.AddRead(memory, in[:8]))
		for port := range c.writes {
			n.AddWrite(memory, in[:8], in[:8], in[8+port])
		}
		err := Limits{Nodes: 1000}.check(&eval.Design{Netlist: n, Reset: "reset"})
		if c.refused {
			assert.ErrorContains(t, err, "nodes, more than the limit of 1000", name)
		} else {
			assert.NoError(t, err, name)
		}
	}
}

func TestLimits(t *testing.T) {
	secret, _ := testKeys()
	job := stored(must(secret.Encrypt(pearl().Design, load(tally(), "1"), "pearl")).Write)
	for limits, want := range map[Limits]string{{Bytes: 1000}: "bytes, more than", {Nodes: 100}: "nodes, more than", {MemoryBits: 4096}: "memory, more than"} {
		_, err := ReadJob(bytes.NewReader(job), limits)
		assert.ErrorContains(t, err, want)
	}
}

func TestMemoriesCountInWholeRows(t *testing.T) {
	for _, c := range []struct{ width, addrWidth, bits int }{
		{width: 1, addrWidth: 0, bits: 1024},
		{width: 0, addrWidth: 0, bits: 1024},
		{width: 0, addrWidth: 12, bits: 4096},
		{width: 65, addrWidth: 0, bits: 3 * 1024},
		{width: 17, addrWidth: 8, bits: 32 * 256},
		{width: 16, addrWidth: 8, bits: 16 * 256},
	} {
		n := netlist.New("memories")
		for range 3 {
			n.AddMemory(netlist.Memory{Width: c.width, AddrWidth: c.addrWidth})
		}
		design := &eval.Design{Netlist: n}
		assert.NoError(t, Limits{MemoryBits: 3 * c.bits}.check(design), "%+v", c)
		assert.ErrorContains(t, Limits{MemoryBits: 3*c.bits - 1}.check(design), "bits of memory", "%+v", c)
	}
}

func TestAdmittedJobStaysWithinTheLimitOnBytes(t *testing.T) {
	secret, key := testKeys()
	circuit, inputs := logger()
	admit := func(file []byte, limit int) error {
		_, err := ReadJob(bytes.NewReader(file), Limits{Bytes: int64(limit)})
		return err
	}
	for program, job := range map[*eval.Program]*Job{
		pearl().program: must(secret.Encrypt(pearl().Design, load(tally(), "1"), "pearl")),
		must(eval.Compile(circuit, secret.Parameters, Options{})): must(secret.Encrypt(circuit, inputs, "")),
	} {
		fresh := stored(job.Write)
		runner := runFrom(t, program, key, fresh, 2)
		snapshot := stored(runner.Snapshot().Write)
		require.Greater(t, len(snapshot), len(fresh))
		assert.Len(t, stored(must(runner.Result()).Write), len(snapshot))
		assert.ErrorContains(t, admit(fresh, len(snapshot)-1), "once it has run")
		assert.NoError(t, admit(fresh, len(snapshot)))
		assert.NoError(t, admit(snapshot, len(snapshot)))
	}
}
