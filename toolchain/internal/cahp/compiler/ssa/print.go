package ssa

import (
	"fmt"
	"strings"
)

// String prints the function, one value to a line.
func (f *Func) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "func %s\n", f.Sym.Name)
	for _, b := range f.Blocks {
		fmt.Fprintf(&out, "%v:", b)
		if len(b.Preds) > 0 {
			fmt.Fprintf(&out, " <- %s", join(b.Preds))
		}
		for _, v := range b.Values {
			fmt.Fprintf(&out, "\n\t%s", v.definition())
		}
		fmt.Fprintf(&out, "\n\t%s\n", strings.TrimSpace(b.end()))
	}
	return out.String()
}

func (b *Block) String() string { return fmt.Sprintf("b%d", b.ID) }

func (b *Block) end() string {
	switch b.Kind {
	case Jump:
		return "jump " + join(b.Succs)
	case Branch:
		return fmt.Sprintf("if %v %s -> %s", b.Cond, join(b.Controls), join(b.Succs))
	case Return:
		return "return " + join(b.Controls)
	}
	return "halt " + join(b.Controls)
}

func (v *Value) String() string {
	switch v.Op {
	case Const:
		return fmt.Sprint(v.Aux)
	case Addr:
		return fmt.Sprintf("%s%+d", v.Sym.Name, v.Aux)
	case Local:
		return fmt.Sprintf("%v%+d", v.Slot, v.Aux)
	}
	return fmt.Sprintf("v%d", v.ID)
}

func (v *Value) definition() string {
	text := v.Op.String()
	switch v.Op {
	case Load, Store:
		text += [...]string{Word: "", Byte: ".u8", SignedByte: ".s8"}[v.Aux]
	case Param, Result:
		text += fmt.Sprintf(".%d", v.Aux)
	}
	if v.Volatile {
		text += ".volatile"
	}
	if v.Op != Store && v.Op != Call {
		text = fmt.Sprintf("%v = %s", v, text)
	}
	if v.Op == Result {
		return text
	}
	return strings.TrimSpace(text + " " + join(v.Args))
}

func join[T fmt.Stringer](items []T) string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = item.String()
	}
	return strings.Join(names, ", ")
}
