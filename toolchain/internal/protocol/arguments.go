package protocol

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/isa"
)

// argumentStep is what the size of encrypted arguments is rounded up to, unless the client chooses one.
const argumentStep = 64

// Arguments are a client's input to a program that the server keeps: the top of RAM, as the loader fills it.
type Arguments struct {
	Owner
	RAMSize int
	Size    int // in bytes, padding included; the server sees it

	rows []*tfhe.SeededTRLWE
}

// EncryptArguments encrypts args for a program with that much RAM, padded to size bytes. A size of 0 picks the
// least multiple of 64 that holds them.
func (k *SecretKey) EncryptArguments(args []string, ramSize, size int) (*Arguments, error) {
	if err := exe.CheckSize("RAM", ramSize); err != nil {
		return nil, err
	}
	ram := make([]byte, ramSize)
	if err := exe.PlaceArguments(isa.CAHP, ram, exe.DataStart, args); err != nil {
		return nil, err
	}
	need, room := ramSize-exe.InitialSP(isa.CAHP, ram), ramSize-exe.DataStart
	if size == 0 {
		size = min(room, (need+argumentStep-1)/argumentStep*argumentStep)
	}
	if size < need || size > room {
		return nil, fmt.Errorf("the arguments take %d bytes, so --argument-size must be from %d to %d, not %d", need, need, room, size)
	}
	top := eval.Entry{Size: 8 * size, Bytes: ram[ramSize-size:]}
	a := &Arguments{Owner: k.Owner, RAMSize: ramSize, Size: size}
	bits := make([]bool, k.Parameters.RingDegree())
	for row := range rowsFor(top.Size, k.Parameters) {
		for i := range bits {
			bits[i] = top.Bit(row*len(bits) + i)
		}
		a.rows = append(a.rows, k.key.Encrypt(bits))
	}
	return a, nil
}

// Write stores the arguments.
func (a *Arguments) Write(w io.Writer) error {
	payload := appendNumber(appendNumber(nil, a.RAMSize), a.Size)
	for _, row := range a.rows {
		payload = row.Append(payload)
	}
	return writeContainer(w, KindArguments, a.Owner, payload)
}

// ReadArguments reads what [Arguments.Write] wrote.
func ReadArguments(r io.Reader) (*Arguments, error) {
	h, payload, err := readContainer(r, MaxFileSize, KindArguments)
	if err != nil {
		return nil, err
	}
	f := &fields{rest: payload}
	a := &Arguments{Owner: h.Owner(), RAMSize: f.number(exe.MaxSize)}
	if a.Size = f.number(a.RAMSize); a.Size == 0 || exe.CheckSize("RAM", a.RAMSize) != nil {
		return nil, errMalformed
	}
	for range rowsFor(8*a.Size, a.Parameters) {
		row, err := tfhe.DecodeSeededTRLWE(a.Parameters, f.take(a.Parameters.SeededTRLWESize()))
		if err != nil {
			return nil, errMalformed
		}
		a.rows = append(a.rows, row)
	}
	return a, f.finish()
}

// Bind joins the client's arguments to the server's program. The job that it returns shows the program to whoever
// has the secret key, as do its snapshots: they stay on the server. Its result holds only the given outputs.
func (a *Arguments) Bind(key *BootstrapKey, machine *computer.Computer, program *exe.Executable, reveal []Output) (*Job, error) {
	switch free := machine.RAMSize - len(program.RAM); {
	case len(reveal) == 0:
		return nil, errors.New("the result would hold no output")
	case program.ISA != isa.CAHP:
		return nil, fmt.Errorf("the arguments were encrypted for %v, and the program is for %v", isa.CAHP, program.ISA)
	case a.RAMSize != machine.RAMSize:
		return nil, fmt.Errorf("the arguments were encrypted for %d bytes of RAM, and the program has %d; the client must use --ram-size %d",
			a.RAMSize, machine.RAMSize, machine.RAMSize)
	case a.Size > free:
		return nil, fmt.Errorf("the encrypted arguments take %d bytes, and the program leaves %d of RAM free; the client must lower --argument-size", a.Size, free)
	}
	if err := cmp.Or(CheckKey(KindBootstrapKey, key.Owner, a.Owner), checkOutputs(reveal)); err != nil {
		return nil, err
	}
	rom, ram, err := program.Images()
	if err != nil {
		return nil, err
	}
	state, err := eval.PublicState(machine.Design, a.Parameters, computer.Packet(rom, ram))
	if err != nil {
		return nil, err
	}
	// Only the stated bytes are taken, whatever else the rows hold, so that they cannot touch the program's data.
	degree := a.Parameters.RingDegree()
	for i, seeded := range a.rows {
		row, bits := seeded.Expand(), make([]*tfhe.TLWE, min(degree, 8*a.Size-i*degree))
		for j := range bits {
			bits[j] = tfhe.NewTLWE(a.Parameters)
			bits[j].Extract(row, j)
		}
		if state, err = state.XorRAM(key.expanded(), computer.RAMName, 8*(a.RAMSize-a.Size)+i*degree, bits); err != nil {
			return nil, err
		}
	}
	return &Job{Owner: a.Owner, Kind: KindSnapshot, Core: machine.Core, Design: machine.Design, Reveal: reveal, state: state}, nil
}
