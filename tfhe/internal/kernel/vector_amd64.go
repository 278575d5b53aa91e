//go:build amd64 && !purego

package kernel

import "golang.org/x/sys/cpu"

// vectorKernels returns those that the processor and the system support, fastest first.
func vectorKernels() (kernels []*Kernel) {
	if cpu.X86.HasAVX512F {
		r := &routines{
			Forward: forwardAVX512, Inverse: inverseAVX512, Unfold: unfoldAVX512,
			Multiply: multiplyAVX512, Combine: combineAVX512, SubtractRows: subtractRowsAVX512,
		}
		r.Fold = [...]foldRoutine{fold0AVX512, fold1AVX512, fold2AVX512, fold3AVX512, fold4AVX512}
		r.Rotate = [...]rotateRoutine{rotate1AVX512, rotate2AVX512}
		kernels = append(kernels, &Kernel{name: "avx512", width: 8, vector: r})
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		r := &routines{
			Forward: forwardAVX2, Inverse: inverseAVX2, Unfold: unfoldAVX2,
			Multiply: multiplyAVX2, Combine: combineAVX2, SubtractRows: subtractRowsAVX2,
		}
		r.Fold = [...]foldRoutine{fold0AVX2, fold1AVX2, fold2AVX2, fold3AVX2, fold4AVX2}
		r.Rotate = [...]rotateRoutine{rotate1AVX2, rotate2AVX2}
		r.RotateFours = rotateFoursAVX2
		kernels = append(kernels, &Kernel{name: "avx2", width: 4, vector: r})
	}
	return kernels
}
