// Package front turns C into SSA. modernc.org/cc/v4 preprocesses and parses; types and constants are worked
// out here, because that package's checker assumes that int is wider than short.
package front

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sort"
	"strings"

	"modernc.org/cc/v4"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/libc"
)

// Options are the preprocessor's settings.
type Options struct {
	Defines     []string // NAME or NAME=VALUE
	IncludeDirs []string
}

// Unit is a parsed source file.
type Unit struct {
	ast     *cc.AST
	files   *files
	library bool
}

// expansionLimit counts tokens. It stops macros that grow exponentially, and keeps the parser's recursion within Go's stack.
const expansionLimit = 400_000

const predefined = `int __predefined_declarator;
#define __STDC__ 1
#define __STDC_VERSION__ 201112L
#define __STDC_HOSTED__ 0
#define __STDC_NO_ATOMICS__ 1
#define __STDC_NO_COMPLEX__ 1
#define __STDC_NO_THREADS__ 1
#define __STDC_NO_VLA__ 1
#define __CAHP__ 1
#define __VSP__ 1
#define __extension__
`

// The trailer follows every file. It ends the search for a name after a stray '*', which cc/v4 would carry on for ever.
const (
	trailerName = "<end>"
	trailer     = `_Static_assert(1, "");`
)

var macroName = regexp.MustCompile(`^[A-Za-z_]\w*(\([\w., ]*\))?$`)

// Parse reads, preprocesses and parses a C file.
func Parse(path string, options Options) (*Unit, error) {
	var defines strings.Builder
	for _, define := range options.Defines {
		name, value, hasValue := strings.Cut(define, "=")
		if !macroName.MatchString(name) || strings.ContainsAny(value, "\r\n") {
			return nil, fmt.Errorf("-D %q: want NAME or NAME=VALUE", define)
		}
		if !hasValue {
			value = "1"
		}
		fmt.Fprintf(&defines, "#define %s %s\n", name, value)
	}
	files := newFiles()
	text, err := files.load(path)
	if err != nil {
		return nil, err
	}
	p := parser{path, defines.String(), options.IncludeDirs}
	ast, err := p.parse(files, text)
	if errors.Is(err, errPanicked) && files.fault == nil {
		// The messages are lost with the panic. The shortest beginning of the file that causes it shows the place.
		length := sort.Search(len(text), func(n int) bool {
			_, err := p.parse(newFiles(), text[:n])
			return errors.Is(err, errPanicked)
		})
		return nil, files.errorAt(positionAt(path, text, max(length-1, 0)), "this is not valid C")
	}
	if err != nil {
		return nil, files.explain(path, err)
	}
	return &Unit{ast: ast, files: files}, nil
}

// ParseLibrary parses the embedded C library.
func ParseLibrary() (*Unit, error) {
	unit, err := Parse(headerDir+"/"+libc.Source, Options{})
	if err == nil {
		unit.library = true
	}
	return unit, err
}

type parser struct {
	path, defines string
	includeDirs   []string
}

var errPanicked = errors.New("the parser panicked")

// parse contains the panics with which cc/v4 meets some malformed input.
func (p parser) parse(files *files, text string) (ast *cc.AST, err error) {
	defer func() {
		if recover() != nil {
			err = errPanicked
		}
	}()
	dirs := append(slices.Clone(p.includeDirs), headerDir)
	config := &cc.Config{
		FS:              files,
		FSOnly:          true,
		IncludePaths:    append([]string{"@"}, dirs...),
		SysIncludePaths: dirs,
		PragmaHandler:   files.pragma,
		ExpansionLimit:  expansionLimit,
		HasBuiltin:      func(name string) bool { return builtin(name) != nil },
	}
	return cc.Parse(config, []cc.Source{
		{Name: "<built-in>", Value: predefined},
		{Name: "<command line>", Value: p.defines},
		{Name: p.path, Value: includeMark + text},
		{Name: trailerName, Value: trailer},
	})
}
