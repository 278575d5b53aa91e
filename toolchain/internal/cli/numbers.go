package cli

import (
	"fmt"
	"math/big"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/packet"
)

// numberFlags say how the outputs of a circuit are printed.
type numberFlags struct{ hex, signed bool }

func addNumberFlags(flags *pflag.FlagSet) *numberFlags {
	f := &numberFlags{}
	flags.BoolVar(&f.hex, "hex", false, "print outputs in hex, with a digit for every four bits")
	flags.BoolVar(&f.signed, "signed", false, "print outputs of several bits as signed numbers")
	return f
}

func (f *numberFlags) format(entry eval.Entry) string {
	value, sign := packet.Value(entry), ""
	if f.signed && entry.Size > 1 && entry.Bit(entry.Size-1) {
		sign = "-"
		value.Sub(new(big.Int).Lsh(big.NewInt(1), uint(entry.Size)), value)
	}
	if f.hex {
		return fmt.Sprintf("%s0x%0*x", sign, (entry.Size+3)/4, value)
	}
	return sign + value.String()
}
