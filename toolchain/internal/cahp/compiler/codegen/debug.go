package codegen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
	"github.com/vsp/vsp/toolchain/internal/cahp/debuginfo"
)

// sourceNotes writes the directives that tell the linker which line each instruction comes from.
type sourceNotes struct {
	files   []string
	current debuginfo.Line
}

// moveTo returns the directives that make a line the current one.
func (n *sourceNotes) moveTo(line debuginfo.Line) (text string) {
	if line == n.current {
		return ""
	}
	n.current = line
	if line.File != "" && !slices.Contains(n.files, line.File) {
		n.files = append(n.files, line.File)
		text = fmt.Sprintf("\t.file\t%d \"%s\"\n", len(n.files), escaped(line.File))
	}
	return text + fmt.Sprintf("\t.loc\t%d %d\n", 1+slices.Index(n.files, line.File), line.Number)
}

// escaped spells a file's name for a string of the assembler.
func escaped(name string) string {
	var out strings.Builder
	for _, c := range []byte(name) {
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			fmt.Fprintf(&out, "\\%03o", c)
		} else {
			out.WriteByte(c)
		}
	}
	return out.String()
}

// describe returns the text that gives the types of the variables, and of main, which may have been inlined.
func (g *generator) describe(p *ssa.Program, data []*ssa.Symbol) string {
	var variables []debuginfo.Variable
	for _, sym := range data {
		if sym.Type != nil {
			variables = append(variables, debuginfo.Variable{Name: sym.Name, Label: g.names[sym], Type: sym.Type, External: sym.Global})
		}
	}
	var main *debuginfo.Type
	for _, sym := range p.Symbols {
		if sym.Func != nil && sym.Global && sym.Name == "main" {
			main = sym.Type
		}
	}
	return debuginfo.Describe(variables, main)
}
