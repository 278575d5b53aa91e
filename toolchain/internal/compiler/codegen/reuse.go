package codegen

import (
	"github.com/vsp/vsp/toolchain/internal/compiler/ssa"
)

// contents says which registers hold a known constant.
type contents struct {
	known  regSet
	values [firstVirtual]immediate
}

func (c *contents) holds(r reg, imm immediate) bool { return c.known.has(r) && c.values[r] == imm }

func (c *contents) apply(in *instr) {
	before := c.known
	c.known &^= in.writes() | in.results
	switch {
	case in.code == opConstant:
		c.known, c.values[in.dst] = c.known|in.dst.set(), in.imm
	case in.code == opMove && before.has(in.a):
		c.known, c.values[in.dst] = c.known|in.dst.set(), c.values[in.a]
	}
}

// along adds what taking an edge shows: that two registers are equal.
func (c contents) along(b *block, i int) contents {
	if b.end == endBranch && b.cond == []ssa.Op{ssa.Eq, ssa.Ne}[i] && c.known.has(b.a) != c.known.has(b.b) {
		copied := move(b.a, b.b)
		if c.known.has(b.a) {
			copied = move(b.b, b.a)
		}
		c.apply(&copied)
	}
	return c
}

// constantsAtStart works out the contents of the registers when each block starts.
func (f *function) constantsAtStart() []*contents {
	atStart := make([]*contents, f.numBlocks)
	atStart[f.blocks[0].id] = &contents{}
	if f.source.Start {
		atStart[f.blocks[0].id].known = ^regSet(0) // all zero, after reset
	}
	for changed := true; changed; {
		changed = false
		for _, b := range f.blocks {
			c := *atStart[b.id]
			for i := range b.code {
				c.apply(&b.code[i])
			}
			for i, succ := range b.succs {
				arriving := c.along(b, i)
				if atStart[succ.id] == nil {
					atStart[succ.id] = &arriving
				}
				for r := range atStart[succ.id].known.all() {
					if !arriving.holds(r, atStart[succ.id].values[r]) {
						atStart[succ.id].known &^= r.set()
						changed = true
					}
				}
			}
		}
	}
	return atStart
}

// reuseValues avoids loading a constant, or a word of the frame, that some register holds already.
func (f *function) reuseValues() {
	atStart := f.constantsAtStart()
	for _, b := range f.blocks {
		c, code := *atStart[b.id], b.code[:0]
		for i, in := range b.code {
			if in.code == opConstant {
				for r := range c.known.all() {
					if c.holds(r, in.imm) && c.holds(in.dst, in.imm) {
						r = in.dst
					} else if !c.holds(r, in.imm) || !f.readFrom(b, i, r) && f.encode(&in)[0].size == 2 {
						continue
					}
					in = move(in.dst, r)
					break
				}
			}
			if last := len(code) - 1; last >= 0 && in.code == opLoad && !in.volatile && in.a == sp && code[last] == store(ssa.Word, code[last].b, sp, in.imm) && in.width == ssa.Word {
				in = move(in.dst, code[last].b)
			}
			if in.code == opCompute && in.op == ssa.Add && in.b == noReg && in.imm == (immediate{}) {
				in = move(in.dst, in.a)
			}
			if c.apply(&in); in.code != opMove || in.dst != in.a {
				code = append(code, in)
			}
		}
		b.code = code
	}
}

// readFrom makes the next uses of what b.code[i] writes read the equal register r, so that the write may become dead.
func (f *function) readFrom(b *block, i int, r reg) (changed bool) {
	old := b.code[i].dst
	swap := func(operands ...*reg) {
		for _, operand := range operands {
			if *operand == old {
				*operand, changed = r, true
			}
		}
	}
	for j := i + 1; j < len(b.code); j++ {
		in := &b.code[j]
		if in.code == opCompute && in.dst == old && f.Small {
			return changed
		}
		if swap(&in.a, &in.b); (in.writes()|in.results)&setOf(old, r) != 0 {
			return changed
		}
	}
	swap(&b.a, &b.b)
	return changed
}
