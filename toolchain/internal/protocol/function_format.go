package protocol

import (
	"bytes"
	"fmt"
	"io"
	"math"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/toolchain/internal/exe"
	"github.com/vsp/vsp/toolchain/internal/variables"
)

// functionVersion numbers the way in which a [Function] is stored.
const functionVersion = 1

// Append stores the function. It is under no key, so it is no container.
func (f *Function) Append(data []byte) []byte {
	data = appendText(appendNumber(data, functionVersion), f.Core)
	data = appendOutputs(appendNumber(appendNumber(data, f.Cycles), f.ArgumentLength), f.Reveal)
	data = appendBytes(appendBytes(data, f.Signature.JSON()), f.Design.Append(nil))
	for _, entries := range [][]eval.Entry{f.Initial.ROM, f.Initial.RAM, f.Initial.Bits} {
		data = appendNumber(data, len(entries))
		for _, entry := range entries {
			data = appendBytes(appendNumber(appendText(data, entry.Name), entry.Size), entry.Bytes)
		}
	}
	data = appendNumber(data, len(f.pieces))
	for _, p := range f.pieces {
		data = appendBytes(appendNumber(data, p.address), p.taken)
	}
	return data
}

// DecodeFunction reads what [Function.Append] wrote.
func DecodeFunction(data []byte) (_ *Function, err error) {
	r := &fields{rest: data}
	if version := r.number(math.MaxInt32); version > functionVersion {
		return nil, fmt.Errorf("the function has the newer format version %d, and this vsp reads up to %d; upgrade vsp", version, functionVersion)
	}
	f := &Function{Core: r.text(), Cycles: r.number(MaxCycles), ArgumentLength: r.number(exe.MaxSize), Reveal: r.outputs()}
	signature, design := r.bytes(), r.bytes()
	f.Initial = &eval.Packet{ROM: r.entries(), RAM: r.entries(), Bits: r.entries()}
	for range r.number(len(r.rest)) {
		f.pieces = append(f.pieces, piece{r.number(math.MaxInt32), r.bytes()})
	}
	// Without outputs, a result would hold the whole program.
	if r.finish() != nil || f.Reveal == nil {
		return nil, errMalformed
	}
	if f.Signature, err = variables.ParseSignature(signature); err != nil {
		return nil, err
	}
	if !f.piecesAddUp() {
		return nil, errMalformed
	}
	f.Design, err = eval.DecodeDesign(design)
	return f, err
}

func (f *Function) piecesAddUp() bool {
	for i, p := range f.pieces {
		want := f.ArgumentLength
		if i < len(f.Signature.Inputs) {
			want = f.Signature.Inputs[i].Type.Size
		}
		if len(p.taken) != want {
			return false
		}
	}
	return f.Arguments() >= 0
}

func (f *fields) entries() (entries []eval.Entry) {
	for range f.number(len(f.rest)) {
		entries = append(entries, eval.Entry{Name: f.text(), Size: f.number(math.MaxInt32), Bytes: f.bytes()})
	}
	return entries
}

// Call is a function with a client's arguments, before anyone has joined them, which takes the bootstrapping key.
// Like a snapshot it shows the function, and stays on the server.
type Call struct {
	Function  *Function
	Arguments *Arguments
}

// Write stores the call.
func (c Call) Write(w io.Writer) error {
	var arguments bytes.Buffer
	if err := c.Arguments.Write(&arguments); err != nil {
		return err
	}
	return writeContainer(w, KindCall, c.Arguments.Owner, c.Function.Append(appendBytes(nil, arguments.Bytes())))
}

// ReadCall reads what [Call.Write] wrote.
func ReadCall(r io.Reader) (c Call, err error) {
	_, payload, err := readContainer(r, MaxFileSize, KindCall)
	if err != nil {
		return c, err
	}
	f := &fields{rest: payload}
	if c.Arguments, err = ReadArguments(bytes.NewReader(f.bytes())); err != nil {
		return c, err
	}
	c.Function, err = DecodeFunction(f.rest)
	return c, err
}
