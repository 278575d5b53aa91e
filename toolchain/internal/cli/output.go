package cli

import (
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/vsp/vsp/toolchain/internal/atomicfile"
	"github.com/vsp/vsp/toolchain/internal/protocol"
)

// writeOutput gives what write produces to the file, whole or not at all. An empty path or "-" is standard output.
func (e *Env) writeOutput(path string, write func(io.Writer) error) error {
	if isStandardOutput(path) {
		return write(e.Stdout)
	}
	return protocol.WriteFile(path, write)
}

// WriteBytes is writeOutput for contents that are at hand.
func (e *Env) WriteBytes(path string, contents []byte) error {
	return e.writeOutput(path, func(w io.Writer) error {
		_, err := w.Write(contents)
		return err
	})
}

// CheckOutput finds out, before long work, whether writeOutput could write the file, and that it is none of the
// inputs that must survive.
func CheckOutput(path string, inputs ...string) error {
	if isStandardOutput(path) {
		return nil
	}
	if err := protocol.RefuseSecretKey(path); err != nil {
		return err
	}
	for _, input := range inputs {
		if sameFile(path, input) {
			return Usagef("the output %s would overwrite the input %s", path, input)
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

// SameName also compares files that do not exist yet. It ignores case, as the disks of Windows and macOS do.
func SameName(a, b string) bool {
	return sameFile(a, b) || strings.EqualFold(filepath.Base(a), filepath.Base(b)) && sameFolder(filepath.Dir(a), filepath.Dir(b))
}

func sameFolder(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// shellWord quotes a path where a shell would need it.
func shellWord(path string) string { return shellWordOn(runtime.GOOS, path) }

func shellWordOn(system, path string) string {
	plain := path != "" && !strings.ContainsAny(path, " \t\n'\"$&|;<>()*?[]{}#~`!^")
	switch {
	case plain && (system == "windows" || !strings.Contains(path, `\`)):
		return path
	case system == "windows":
		return `"` + path + `"` // cmd knows no other quotes, and a name cannot hold one
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
