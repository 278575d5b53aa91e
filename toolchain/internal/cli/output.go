package cli

import (
	"io"
	"os"

	"github.com/vsp/vsp/toolchain/internal/atomicfile"
)

// writeOutput gives what write produces to the file, whole or not at all. An empty path or "-" is standard output.
func (e *env) writeOutput(path string, write func(io.Writer) error) error {
	if isStandardOutput(path) {
		return write(e.stdout)
	}
	if err := refuseSecretKey(path); err != nil {
		return err
	}
	return atomicfile.Write(path, write)
}

// writeBytes is writeOutput for contents that are at hand.
func (e *env) writeBytes(path string, contents []byte) error {
	return e.writeOutput(path, func(w io.Writer) error {
		_, err := w.Write(contents)
		return err
	})
}

// checkOutput finds out, before long work, whether writeOutput could write the file, and that it is none of the
// inputs that must survive.
func checkOutput(path string, inputs ...string) error {
	if isStandardOutput(path) {
		return nil
	}
	if err := refuseSecretKey(path); err != nil {
		return err
	}
	for _, input := range inputs {
		if sameFile(path, input) {
			return usagef("the output %s would overwrite the input %s", path, input)
		}
	}
	return atomicfile.Check(path)
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
}

// isStandardOutput includes /dev/stdout, which may be a link to a file that the shell is appending to.
func isStandardOutput(path string) bool { return path == "" || path == "-" || path == "/dev/stdout" }
