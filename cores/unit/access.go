package unit

import (
	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/hdl"
)

// AccessControl says what an instruction does with the RAM.
type AccessControl struct{ Load, Store, Byte, Signed hdl.Signal }

func (k *AccessControl) lines(op cahp.Op) []line {
	load, store := op.Class == cahp.Load, op.Class == cahp.Store
	return []line{
		{&k.Load, when(writesRegister(op), load)},
		{&k.Store, always(store)},
		{&k.Byte, when(load || store, op.Byte)},
		{&k.Signed, when(load && op.Byte, op.Signed)},
	}
}

// Access drives the RAM's ports and returns what a load reads. It stores only when valid is set.
// A byte store writes the word back with its other byte as it was.
func Access(c *hdl.Circuit, io cores.Ports, k AccessControl, valid, address, data hdl.Signal) hdl.Signal {
	defer c.Module("loadStore").End()
	low, high := io.RAMData.Bits(7, 0), io.RAMData.Bits(15, 8)
	highByte := k.Byte.And(address.Bit(0))

	io.RAMAddr.Set(address.Bits(io.RAMAddr.Width(), 1))
	io.RAMStore.Set(k.Store.And(valid).AndNot(c.Reset()))
	io.RAMWrite.Set(hdl.Cat(
		hdl.Mux(k.Byte, hdl.Mux(highByte, data.Bits(7, 0), high), data.Bits(15, 8)),
		hdl.Mux(highByte, low, data.Bits(7, 0))))

	first := hdl.Mux(highByte, high, low)
	return hdl.Cat(hdl.Mux(k.Byte, first.Top().And(k.Signed).Repeat(8), high), first)
}
