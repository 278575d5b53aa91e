package tfhe

import (
	"slices"

	"github.com/vsp/vsp/tfhe/internal/kernel"
)

// An EvaluationKey is a BootstrapKey laid out for computing. It never changes, so goroutines share it.
type EvaluationKey struct {
	params     Parameters
	plan       *kernel.Plan
	rotation   kernel.RotationKey
	ringSwitch []kernel.Spectra
	keySwitch  []uint32         // rows of smallWidth numbers
	zeros      []kernel.Spectra // for Wash, in groups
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
	plan := arithmetic.NewPlan(p.degree)
	out := &EvaluationKey{
		params: p, plan: plan,
		rotation:  plan.NewRotationKey(p.blocks()),
		keySwitch: kernel.Huge[uint32](p.smallRows() * p.smallWidth()),
	}
	slots := rank * p.ringSwitch.levels * columns
	for memory := range slices.Chunk(kernel.Huge[float64](p.ringSwitches()*slots*p.degree), slots*p.degree) {
		out.ringSwitch = append(out.ringSwitch, plan.SpectraIn(memory, slots))
	}

	newExpander := func() expander { return expander{k, out.plan.NewTransformer(), make([]float64, p.degree)} }
	inParallel(2+p.ringSwitches()+p.blocks(), newExpander, func(e expander, step int) {
		switch {
		case step == 0:
			e.keySwitch(out.keySwitch)
		case step == 1:
			out.zeros = e.zeros()
		case step < 2+p.ringSwitches():
			e.ringSwitch(out.ringSwitch[step-2], step-2)
		default:
			e.rotation(out.rotation, step-2-p.ringSwitches())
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

// row transforms a TRLWE of the key into the slots that place gives for its columns.
func (e expander) row(row int, place func(column int) (kernel.Spectra, int)) {
	masks := e.seed.Stream(uint64(row))
	for column := range columns {
		if column < rank {
			drawMask(e.poly, masks)
		} else {
			for i, x := range e.body(row) {
				e.poly[i] = torusOf64(x)
			}
		}
		dst, slot := place(column)
		e.fft.Forward(dst, slot, e.poly)
	}
}

func (e expander) rotation(dst kernel.RotationKey, block int) {
	for bit := block * blockSize; bit < (block+1)*blockSize; bit++ {
		for level := range e.params.rotation.levels {
			for row := range columns {
				e.row(e.params.rotationRow(bit, level, row),
					func(column int) (kernel.Spectra, int) { return e.fft.Entry(dst, bit, level, row, column) })
			}
		}
	}
}

func (e expander) ringSwitch(dst kernel.Spectra, key int) {
	for row := range rank * e.params.ringSwitch.levels {
		e.row(e.params.ringSwitchRow(key, 0, 0)+row, func(column int) (kernel.Spectra, int) { return dst, row*columns + column })
	}
}

func (e expander) keySwitch(dst []uint32) {
	masks := e.keySwitchMasks()
	for row, body := range e.smallBodies {
		c := dst[row*e.params.smallWidth():]
		for i := range e.params.smallDimension {
			c[i] = uint32(masks.Uint64())
		}
		c[e.params.smallDimension] = body
	}
}
