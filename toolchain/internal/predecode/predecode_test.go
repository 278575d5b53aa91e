package predecode

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/pearl"
	"github.com/vsp/vsp/cores/ruby"
	"github.com/vsp/vsp/cores/rv32"
	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/blueprint"
	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/netlist"
)

func wired(t *testing.T) func(*netlist.Netlist, error) *eval.Design {
	return func(core *netlist.Netlist, err error) *eval.Design {
		require.NoError(t, err)
		design, err := blueprint.Processor(synth.Clean(core, synth.Options{}))
		require.NoError(t, err)
		return design
	}
}

func randomPacket(design *eval.Design, random *rand.Rand) *eval.Packet {
	in := &eval.Packet{}
	for _, memory := range design.Netlist.Memories {
		entry := eval.Entry{Name: memory.Name, Size: memory.Bits(), Bytes: make([]byte, memory.Bits()/8)}
		for i := range entry.Bytes {
			entry.Bytes[i] = byte(random.Uint32())
		}
		switch memory.Role {
		case netlist.ROM:
			in.ROM = append(in.ROM, entry)
		case netlist.RAM:
			in.RAM = append(in.RAM, entry)
		}
	}
	return in
}

// Any bytes will do for a program: the table must also have what the core makes of illegal instructions.
func TestADecodedCoreDoesTheSameInEveryCycle(t *testing.T) {
	small := cores.Config{ROMSize: 32, RAMSize: 32}
	for i, design := range []*eval.Design{
		wired(t)(pearl.NewEncrypted(cores.Config{})), wired(t)(pearl.NewEncrypted(small)), wired(t)(pearl.New(small)),
		wired(t)(ruby.New(cores.Config{})), wired(t)(rv32.New(rv32.Config{ROMSize: 1024})),
	} {
		plan := New(design, "rom")
		require.NotSame(t, design, plan.Design, i)
		for seed := range uint64(12) {
			in := randomPacket(design, rand.New(rand.NewPCG(seed, 0)))
			want, err := eval.NewSimulator(design, in)
			require.NoError(t, err)
			got, err := eval.NewSimulator(plan.Design, plan.Fill(in))
			require.NoError(t, err)
			for range 60 {
				want.Step()
				got.Step()
				require.Equal(t, want.Result(), got.Result(), "core %d, seed %d", i, seed)
			}
		}
	}
}

// fetcher is a counter that reads a ROM, and uses each word to steer a row of inputs.
func fetcher(pcBits, steered int) *eval.Design {
	n := netlist.New("fetcher")
	reset, data := n.AddInput("reset", 1)[0], n.AddInput("data", steered)
	pc, carry := make([]netlist.Lit, pcBits), netlist.True
	for i := range pc {
		pc[i] = n.AddFlop("pc", i, false)
		n.SetNext(pc[i], n.Xor(pc[i], carry))
		carry = n.And(carry, pc[i])
	}
	word := n.AddRead(n.AddMemory(netlist.Memory{Name: "rom", Role: netlist.ROM, AddrWidth: pcBits, Width: 8}), pc)
	// All the control lines follow from these two.
	a, b := n.Xor(word[0], word[1]), n.Xor(word[2], n.Or(word[3], reset))
	lines := []netlist.Lit{n.And(a, b), n.And(a, b.Not()), n.Or(a, b), n.Or(a, b.Not())}
	for i, bit := range data {
		q := n.AddFlop("q", i, false)
		n.SetNext(q, n.Mux(lines[i%4], n.Xor(bit.Not(), n.And(word[6], word[7])), q))
		n.AddOutput("q"+string(rune('a'+i)), []netlist.Lit{q})
	}
	return &eval.Design{Netlist: n, Reset: "reset"}
}

func TestTheTableHasTheDataAndTheFewestBitsThatSteer(t *testing.T) {
	design := fetcher(3, 8)
	plan := New(design, "rom")
	require.Len(t, plan.columns, 2+1+2, "two bits that steer, one of data, and two of the next pc")
	for seed := range uint64(40) {
		in := randomPacket(design, rand.New(rand.NewPCG(seed, 1)))
		in.Bits = []eval.Entry{{Name: "data", Size: 16, Bytes: []byte{0x5a, 0x33}}}
		want, err := eval.NewSimulator(design, in)
		require.NoError(t, err)
		got, err := eval.NewSimulator(plan.Design, plan.Fill(in))
		require.NoError(t, err)
		for range 9 { // the first shows what the reset has stored
			want.Step()
			got.Step()
			require.Equal(t, want.Result(), got.Result(), seed)
		}
	}
}

func TestADesignWithNothingToGainIsLeftAlone(t *testing.T) {
	huge := wired(t)(pearl.NewEncrypted(cores.Config{ROMSize: 1 << 16}))
	for _, c := range []struct {
		design *eval.Design
		rom    string
	}{{fetcher(3, 0), "rom"}, {fetcher(3, 8), "another"}, {fetcher(maxPCBits+1, 8), "rom"}, {huge, "rom"}} {
		plan, in := New(c.design, c.rom), &eval.Packet{}
		require.Same(t, c.design, plan.Design)
		require.Same(t, in, plan.Fill(in))
	}
}
