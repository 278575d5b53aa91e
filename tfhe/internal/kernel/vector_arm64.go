//go:build arm64 && !purego

package kernel

// vectorKernels returns NEON, which Go requires of every arm64 processor.
// Its vectors are pairs of registers, so it shares the tables of AVX2.
func vectorKernels() []*Kernel {
	r := &routines{
		Forward: forwardNEON, Inverse: inverseNEON, Unfold: unfoldNEON,
		Multiply: multiplyNEON, Combine: combineNEON, SubtractRows: subtractRowsNEON,
	}
	r.Fold = [...]foldRoutine{fold0NEON, fold1NEON, fold2NEON, fold3NEON, fold4NEON}
	r.Rotate = [...]rotateRoutine{rotate1NEON, rotate2NEON}
	r.RotateFours = rotateFoursNEON
	return []*Kernel{{name: "neon", width: 4, vector: r}}
}
