package eval

import (
	"errors"
	"math"

	"github.com/vsp/vsp/eval/internal/engine"
	"github.com/vsp/vsp/synth/leveled"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/tfhe"
)

// The versions of a stored state differ only in the encoding of its streams and ROMs. A state keeps the version that it
// was encrypted with, so a client of the first release can read its results.
const (
	parityStateVersion  = 1
	quarterStateVersion = 2
)

// Append appends the state to data, without its design and parameters. The size depends only on the design,
// the lengths of the streams, and whether a cycle has run.
func (s *State) Append(data []byte) []byte {
	e, snapshot := &encoder{data}, s.snapshot
	rows := func(rows []*tfhe.TRLWE) {
		for _, row := range rows {
			seeded := s.seeds[row]
			if e.flag(seeded != nil); seeded != nil {
				e.data = seeded.Append(e.data)
			} else {
				e.data = row.Append(e.data)
			}
		}
	}
	if snapshot.Given == leveled.Quarter {
		e.number(quarterStateVersion)
	} else {
		e.number(parityStateVersion)
	}
	e.fixed(uint64(snapshot.Cycles))
	for _, stream := range snapshot.Streams {
		e.number(stream.Size)
		rows(stream.Rows)
	}
	// Before the first cycle, the design itself says what its flip-flops and inner memories hold.
	for i, bank := range leveled.Banks(s.design.Netlist, s.params.RingDegree()) {
		if stored := snapshot.Banks[i]; snapshot.Cycles > 0 || s.design.Netlist.Memories[bank.Memory].Role != netlist.Internal {
			e.fixed(stored.Sweep)
			e.fixed(math.Float64bits(stored.Base))
			e.fixed(math.Float64bits(stored.Limit))
			rows(stored.Rows)
		}
	}
	if snapshot.Cycles > 0 {
		rows(snapshot.Flops)
		rows(snapshot.Outputs)
	}
	return e.data
}

type stateDecoder struct {
	decoder
	*State
}

// DecodeState reverses [State.Append].
func DecodeState(design *Design, params tfhe.Parameters, data []byte) (*State, error) {
	n, degree := design.Netlist, params.RingDegree()
	if err := errors.Join(design.validate(), checkSize(n, keepsAll)); err != nil {
		return nil, err
	}
	snapshot := &engine.Snapshot[tfhe.TRLWE]{}
	d := &stateDecoder{decoder{what: "state", data: data}, &State{design, params, snapshot, map[*tfhe.TRLWE]*tfhe.SeededTRLWE{}}}
	version := d.version(quarterStateVersion)
	if version == quarterStateVersion {
		snapshot.Given = leveled.Quarter
	}
	if cycles := d.fixed(); cycles <= math.MaxInt/2 {
		snapshot.Cycles = int(cycles)
	} else {
		d.failf("it counts %d cycles", cycles)
	}
	left := maxStreamBits
	for _, port := range n.Inputs {
		size := d.number("the size of a stream", left)
		if width := len(port.Bits); width > 0 && (design.Reset == "" || port.Name != design.Reset) && (size == 0 || size%width != 0) {
			d.failf("the stream of %q has %d bits, for a port of %d", port.Name, size, width)
		}
		left -= size
		snapshot.Streams = append(snapshot.Streams, engine.Stream[tfhe.TRLWE]{Size: size, Rows: d.rows(rowsFor(size, degree))})
	}
	for _, bank := range leveled.Banks(n, degree) {
		if memory := &n.Memories[bank.Memory]; snapshot.Cycles > 0 || memory.Role != netlist.Internal {
			snapshot.Banks = append(snapshot.Banks, d.bank(bank))
		} else if d.err == nil {
			snapshot.Banks = append(snapshot.Banks, engine.Bank[tfhe.TRLWE]{Rows: packBank(bank, memory, degree, initialBit(memory), trivial(params))})
		}
	}
	if snapshot.Cycles == 0 {
		snapshot.Flops = initialFlops(n, degree, trivial(params))
	} else {
		outputs := 0
		for _, port := range n.Outputs {
			outputs += len(port.Bits)
		}
		snapshot.Flops, snapshot.Outputs = d.rows(rowsFor(len(n.Flops), degree)), d.rows(rowsFor(outputs, degree))
	}
	if err := d.finish(); err != nil {
		return nil, err
	}
	return d.State, nil
}

func (d *stateDecoder) bank(bank leveled.Bank) engine.Bank[tfhe.TRLWE] {
	stored := engine.Bank[tfhe.TRLWE]{Sweep: d.fixed(), Base: math.Float64frombits(d.fixed()), Limit: math.Float64frombits(d.fixed())}
	if sound := stored.Sweep>>engine.SweepFraction>>bank.AddrWidth == 0 && stored.Base >= 0 && stored.Limit >= stored.Base; !sound {
		d.failf("a memory's record of its noise is out of range")
	}
	stored.Rows = d.rows(bank.Rows())
	return stored
}

func (d *stateDecoder) rows(count int) []*tfhe.TRLWE {
	var rows []*tfhe.TRLWE
	for len(rows) < count && d.err == nil {
		var row *tfhe.TRLWE
		var err error
		if d.flag() {
			var seeded *tfhe.SeededTRLWE
			if seeded, err = tfhe.DecodeSeededTRLWE(d.params, d.bytes(d.params.SeededTRLWESize())); err == nil {
				row = seeded.Expand()
				d.seeds[row] = seeded
			}
		} else {
			row, err = tfhe.DecodeTRLWE(d.params, d.bytes(d.params.TRLWESize()))
		}
		if rows = append(rows, row); err != nil {
			d.failf("%v", err)
		}
	}
	return rows
}
