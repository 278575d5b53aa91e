package front

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strings"
	"testing/fstest"

	"modernc.org/cc/v4"

	"github.com/vsp/vsp/synth/textfile"
	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/libc"
)

const (
	// headerDir is where the embedded library appears to be.
	headerDir = "<vsp>"

	maxFileSize = 1 << 20
	maxIncludes = 10000

	// includeMark opens every file, because cc/v4 puts no limit on one that includes itself.
	includeMark = "#pragma vsp_include\n#line 1\n"
)

// files is all that the preprocessor can read. It keeps each file's text, for messages to quote.
type files struct {
	text       map[string]string
	once       map[string]bool
	includes   int
	fault      error // why the parser was stopped
	unreadable error // why a header that exists could not be read
}

func newFiles() *files { return &files{text: map[string]string{}, once: map[string]bool{}} }

func (f *files) load(path string) (string, error) {
	var raw []byte
	var err error
	if name, embedded := strings.CutPrefix(filepath.ToSlash(path), headerDir+"/"); embedded {
		raw, err = libc.Read(name)
	} else {
		raw, err = textfile.Read(path, maxFileSize)
	}
	if err != nil {
		return "", err
	}
	text := string(raw)
	f.text[path] = text
	return f.screen(path, text)
}

// Open serves the preprocessor's #include.
func (f *files) Open(name string) (fs.File, error) {
	text, err := f.load(filepath.FromSlash(name))
	if err != nil {
		if !errors.Is(err, fs.ErrNotExist) && f.unreadable == nil {
			f.unreadable = err
		}
		return nil, err
	}
	return fstest.MapFS{"header": {Data: []byte(includeMark + text)}}.Open("header")
}

func (f *files) pragma(tokens []cc.Token) error {
	if len(tokens) == 0 {
		return nil
	}
	at := tokens[0].Position()
	switch tokens[0].SrcStr() {
	case "vsp_include":
		if f.includes++; f.includes > maxIncludes {
			at.Line, at.Column = 1, 1
			f.stop(f.errorAt(at, "this file includes itself without end; give it an include guard"))
		}
	case "once":
		path, _ := filepath.Abs(at.Filename)
		if f.once[path] {
			return cc.SkipSource
		}
		f.once[path] = true
	case "pack":
		f.stop(f.errorAt(at, "#pragma pack is not supported: the processor has no unaligned word access"))
	}
	return nil
}

// stop leaves the parser, which has no way of its own to give up.
func (f *files) stop(fault *Error) {
	f.fault = fault
	panic(fault)
}
