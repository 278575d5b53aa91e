package tfhe

import "github.com/vsp/vsp/tfhe/internal/kernel"

// An EvaluationKey is a BootstrapKey laid out for computing. It never changes, so goroutines share it.
type EvaluationKey struct {
	params     Parameters
	plan       *kernel.Plan
	rotation   [][2]kernel.Spectra // by block and level; in memory each level is contiguous
	ringSwitch []kernel.Spectra
	keySwitch  []uint32 // rows of smallWidth numbers
}

// smallWidth is the length of a ciphertext under the small key: mask, body and padding.
func (p Parameters) smallWidth() int {
	return (p.smallDimension/kernel.SwitchStep + 1) * kernel.SwitchStep
}

// Expand regenerates the masks and moves the key to the Fourier domain, on all cores.
// The result does not refer to k.
func (k *BootstrapKey) Expand() *EvaluationKey { return k.expandFor(kernel.Best()) }

func (k *BootstrapKey) expandFor(arithmetic *kernel.Kernel) *EvaluationKey {
	p := k.params
	out := &EvaluationKey{
		params: p, plan: arithmetic.NewPlan(p.degree),
		rotation:   make([][2]kernel.Spectra, p.blocks()),
		ringSwitch: make([]kernel.Spectra, p.ringSwitches()),
		keySwitch:  kernel.Huge[uint32](p.smallRows() * p.smallWidth()),
	}
	memory := kernel.Huge[float64](p.ringRows() * columns * p.degree)
	take := func(slots int) kernel.Spectra {
		s := out.plan.SpectraIn(memory, slots)
		memory = memory[slots*p.degree:]
		return s
	}
	for level := range p.rotation.levels {
		for block := range out.rotation {
			out.rotation[block][level] = take(kernel.BlockSlots)
		}
	}
	for key := range out.ringSwitch {
		out.ringSwitch[key] = take(rank * p.ringSwitch.levels * columns)
	}

	newExpander := func() expander { return expander{k, out.plan.NewTransformer(), make([]float64, p.degree)} }
	inParallel(1+p.ringSwitches()+p.blocks(), newExpander, func(e expander, step int) {
		switch {
		case step == 0:
			e.keySwitch(out.keySwitch)
		case step <= p.ringSwitches():
			e.ringSwitch(out.ringSwitch[step-1], step-1)
		default:
			block := step - 1 - p.ringSwitches()
			e.rotation(out.rotation[block], block)
		}
	})
	return out
}

// Parameters returns the set that the key was made for.
func (k *EvaluationKey) Parameters() Parameters { return k.params }

type expander struct {
	*BootstrapKey
	fft  *kernel.Transformer
	poly []float64
}

// row transforms a TRLWE of the key into the slots that slot gives for its columns.
func (e expander) row(dst kernel.Spectra, row int, slot func(column int) int) {
	masks := e.seed.Stream(uint64(row))
	for column := range rank {
		drawMask(e.poly, masks)
		e.fft.Forward(dst, slot(column), e.poly)
	}
	for i, x := range e.body(row) {
		e.poly[i] = torusOf64(x)
	}
	e.fft.Forward(dst, slot(rank), e.poly)
}

func (e expander) rotation(levels [2]kernel.Spectra, block int) {
	for level, dst := range levels {
		for bit := range blockSize {
			for row := range columns {
				e.row(dst, e.params.rotationRow(block*blockSize+bit, level, row),
					func(column int) int { return kernel.BlockSlot(bit, row, column) })
			}
		}
	}
}

func (e expander) ringSwitch(dst kernel.Spectra, key int) {
	for row := range rank * e.params.ringSwitch.levels {
		e.row(dst, e.params.ringSwitchRow(key, 0, 0)+row, func(column int) int { return row*columns + column })
	}
}

func (e expander) keySwitch(dst []uint32) {
	masks := e.keySwitchMasks()
	for row, body := range e.smallBodies {
		c := part(dst, row, len(e.smallBodies))
		for i := range e.params.smallDimension {
			c[i] = uint32(masks.Uint64())
		}
		c[e.params.smallDimension] = body
	}
}
