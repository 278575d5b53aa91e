package protocol

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/synth/netlist"
)

// MaxCycles is the highest cycle count that a run may reach.
const MaxCycles = math.MaxInt32

// Job is a run that a server can take up: fresh from the client, or a snapshot. It carries its whole design, so
// that it does not depend on the cores or the mapper of any release.
type Job struct {
	Owner
	Kind   Kind   // KindJob or KindSnapshot
	Core   string // the name of the core that runs a program; empty for a circuit
	Design *eval.Design
	// Target is the cycle count that the run which saved a snapshot was asked to reach.
	Target int
	// Reveal, unless empty, is all that the result may hold: the program is the server's.
	Reveal []Output

	state *eval.State
}

// Encrypt makes a job that runs the design on a packet.
func (k *SecretKey) Encrypt(design *eval.Design, in *eval.Packet, core string) (*Job, error) {
	state, err := eval.Encrypt(design, k.key, in)
	if err != nil {
		return nil, err
	}
	return &Job{Owner: k.Owner, Kind: KindJob, Core: core, Design: design, state: state}, nil
}

// Cycles returns how many cycles have run.
func (j *Job) Cycles() int { return j.state.Cycles() }

// Until returns the job as the snapshot of a run that is to reach a cycle count.
func (j *Job) Until(target int) *Job {
	snapshot := *j
	snapshot.Kind, snapshot.Target = KindSnapshot, target
	return &snapshot
}

// Write stores the job.
func (j *Job) Write(w io.Writer) error {
	payload := appendOutputs(appendNumber(appendText(nil, j.Core), j.Target), j.Reveal)
	return writeContainer(w, j.Kind, j.Owner, appendState(payload, j.state))
}

func appendState(payload []byte, state *eval.State) []byte {
	return state.Append(appendBytes(payload, state.Design().Append(nil)))
}

// Limits bound what a job may ask of a server, below the limits of the format. Zero means no further bound.
type Limits struct {
	Bytes      int64 // of the file
	Nodes      int   // gates, flip-flops and input bits, with those that memories become
	MemoryBits int   // of all memories together
}

func (l Limits) check(design *eval.Design) error {
	if nodes := countNodes(design); l.Nodes > 0 && nodes > l.Nodes {
		return fmt.Errorf("the design has %d nodes, more than the limit of %d", nodes, l.Nodes)
	}
	bits := 0
	for _, memory := range design.Netlist.Memories {
		bits += memory.Bits()
	}
	if l.MemoryBits > 0 && bits > l.MemoryBits {
		return fmt.Errorf("the design has %d bits of memory, more than the limit of %d", bits, l.MemoryBits)
	}
	return nil
}

// countNodes adds, for a memory that cannot stay one, a flip-flop for each bit and a gate for each bit and port.
func countNodes(design *eval.Design) int {
	nodes, reset := int(design.Netlist.Len()), netlist.False
	if bits, _ := netlist.FindPort(design.Netlist.Inputs, design.Reset); design.Reset != "" && len(bits) == 1 {
		reset = bits[0]
	}
	for _, memory := range design.Netlist.Memories {
		if memory.Clear == reset {
			memory.Clear = netlist.False // as it is in every counted cycle
		}
		if !memory.AsGates && leveled.Supports(&memory) {
			continue
		}
		perBit := 1 + len(memory.Writes)
		for _, port := range memory.Reads {
			if slices.ContainsFunc(port.Addr, func(lit netlist.Lit) bool { return !lit.IsConst() }) {
				perBit++
			}
		}
		nodes += perBit * max(memory.Width, 1) << memory.AddrWidth
	}
	return nodes
}

// ReadJob reads a container of one of the kinds, which are KindJob and KindSnapshot when none is given.
func ReadJob(r io.Reader, limits Limits, kinds ...Kind) (*Job, error) {
	if len(kinds) == 0 {
		kinds = []Kind{KindJob, KindSnapshot}
	}
	h, payload, err := readContainer(r, cmp.Or(limits.Bytes, MaxFileSize), kinds...)
	if err != nil {
		return nil, err
	}
	f := &fields{rest: payload}
	j := &Job{Owner: h.Owner(), Kind: h.Kind, Core: f.text(), Target: f.number(MaxCycles), Reveal: f.outputs()}
	if j.state, err = f.state(j.Owner, limits); err != nil {
		return nil, err
	}
	if j.Kind == KindJob && (j.Cycles() > 0 || j.Target > 0 || j.Reveal != nil) {
		return nil, errMalformed
	}
	j.Design = j.state.Design()
	return j, nil
}

// state reads a design and its state, which end a payload.
func (f *fields) state(owner Owner, limits Limits) (*eval.State, error) {
	stored := f.bytes()
	if f.err != nil {
		return nil, f.err
	}
	design, err := eval.DecodeDesign(stored)
	if err != nil {
		return nil, err
	}
	if err := limits.check(design); err != nil {
		return nil, err
	}
	state, err := eval.DecodeState(design, owner.Parameters, f.rest)
	if err == nil && state.Cycles() > MaxCycles {
		return nil, errMalformed
	}
	return state, err
}
