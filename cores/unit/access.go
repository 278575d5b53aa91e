package unit

import (
	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/hdl"
)

// AccessControl says what an instruction does with the RAM.
type AccessControl struct{ Load, Store, Byte, Signed hdl.Signal }

func (k *AccessControl) lines(op cahp.Op) []line {
	store := op.Class == cahp.Store
	matters := writesRegister(op) || store
	return []line{
		{&k.Load, when(matters, op.Class == cahp.Load)},
		{&k.Store, always(store)},
		{&k.Byte, when(matters, op.Byte)},
		{&k.Signed, when(writesRegister(op), op.Signed)},
	}
}

// Access drives the RAM's ports, and returns the instruction's result: what a load reads, or else value.
// value comes from the ALU: the data of a store, and zero for a load. It stores only when valid is set.
//
// One selector for each byte serves both the loads and the byte stores, which write back the other byte as it was.
func Access(c *hdl.Circuit, io cores.Ports, k AccessControl, valid, address, value hdl.Signal) hdl.Signal {
	defer c.Module("loadStore").End()
	oddByte := k.Byte.And(address.Bit(0))
	low := hdl.Mux(k.Load.Or(oddByte), io.RAMData.Bits(7, 0), value.Bits(7, 0))
	high := hdl.Mux(k.Load.Xor(k.Byte), io.RAMData.Bits(15, 8), value.Bits(15, 8))

	io.RAMAddr.Set(address.Bits(io.RAMAddr.Width(), 1))
	io.RAMStore.Set(k.Store.And(valid).AndNot(c.Reset()))
	io.RAMWrite.Set(hdl.Cat(hdl.Mux(oddByte, value.Bits(7, 0), high), low))

	first := hdl.Mux(oddByte, io.RAMData.Bits(15, 8), low)
	return hdl.Cat(high.Or(first.Top().And(k.Signed).Repeat(8)), first)
}
