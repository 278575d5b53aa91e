package codegen

import "github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"

// spill keeps some registers in the frame or, if they hold constants, loads them anew at every use.
func (f *function) spill(regs []reg) {
	homes := map[reg]immediate{}
	for _, r := range regs {
		home, reloadable := f.constants[r]
		if !reloadable {
			home = immediate{slot: &ssa.Slot{Size: 2}}
			f.spills = append(f.spills, home.slot)
		}
		homes[r] = home
	}
	for _, b := range f.blocks {
		s := spiller{function: f, homes: homes}
		for _, in := range b.code {
			s.rewrite(in)
		}
		s.read(&b.a, &b.b)
		b.code = s.code
	}
}

type spiller struct {
	*function
	homes map[reg]immediate
	code  []instr
}

func (s *spiller) reload(dst, r reg) {
	if imm, reloadable := s.constants[r]; reloadable {
		s.code = append(s.code, constant(dst, imm))
	} else {
		s.code = append(s.code, load(ssa.Word, dst, sp, s.homes[r]))
	}
}

func (s *spiller) spilled(r reg) bool {
	_, ok := s.homes[r]
	return ok
}

func (s *spiller) read(a, b *reg) {
	for _, operand := range []*reg{a, b} {
		if r := *operand; s.spilled(r) {
			*operand = s.newReg()
			s.reload(*operand, r)
			if *b == r {
				*b = *operand
			}
		}
	}
}

func (s *spiller) rewrite(in instr) {
	dst := in.dst
	_, reloadable := s.constants[dst]
	switch {
	case s.spilled(dst) && reloadable:
	case in.code == opMove && s.spilled(in.a) && !s.spilled(dst):
		s.reload(dst, in.a)
	case in.code == opMove && s.spilled(dst):
		s.read(&in.a, &in.b)
		s.code = append(s.code, store(ssa.Word, in.a, sp, s.homes[dst]))
	case s.spilled(dst):
		s.read(&in.a, &in.b)
		in.dst = s.newReg()
		s.code = append(s.code, in, store(ssa.Word, in.dst, sp, s.homes[dst]))
	default:
		s.read(&in.a, &in.b)
		s.code = append(s.code, in)
	}
}
