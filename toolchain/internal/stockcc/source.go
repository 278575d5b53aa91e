package stockcc

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/vsp/vsp/synth/textfile"
)

const maxSourceSize = 64 << 20

// readableSource returns a file that the compiler can read, and the flags that go with it. Compilers take a
// byte-order mark and CRLF, but not UTF-16, so such a source is copied.
func (w *workshop) readableSource(path string) (source string, flags []string, err error) {
	text, err := textfile.Read(path, maxSourceSize)
	if err != nil {
		return "", nil, err
	}
	raw, err := os.ReadFile(path)
	if err != nil || !bytes.Contains(raw, []byte{0}) {
		return asOperand(path), nil, err
	}
	source = w.path(filepath.Base(path))
	return source, []string{"-iquote", filepath.Dir(path)}, os.WriteFile(source, text, 0o600)
}

var needsSystem = regexp.MustCompile("undefined (?:reference to [`']|symbol: )_?" +
	`(open|close|read|write|lseek|f?stat|unlink|kill|getpid|times|gettimeofday|getentropy|sigprocmask)\b`)

var needsLibgcc = regexp.MustCompile("undefined (?:reference to [`']|symbol: )__[a-z]+[sdt][fi][23]?\\b")

// advice explains the failures that come from what this machine or the core lacks.
func (w *workshop) advice(output string) string {
	if call := needsSystem.FindStringSubmatch(output); call != nil {
		return fmt.Sprintf("vsp: %s needs an operating system, and the core has none: no files, clock or signals; "+
			"pass data in and out with VSP_INPUT and VSP_OUTPUT from <vsp.h>\n", call[1])
	}
	if needsLibgcc.MatchString(output) {
		return "vsp: arithmetic on float, double or long long needs libgcc for RV32; " + installHint + "\n"
	}
	lacksSomething := strings.Contains(output, "undefined") || strings.Contains(output, ".h")
	if !w.compiler.hasLibC && lacksSomething {
		return "vsp: this compiler has no C library for RV32; " + installHint + "\n"
	}
	return ""
}
