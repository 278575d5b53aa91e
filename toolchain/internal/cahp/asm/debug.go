package asm

import (
	"math"
	"slices"

	"github.com/vsp/vsp/toolchain/internal/cahp/debuginfo"
)

// fileDirective reads `.file NUMBER "NAME"`, which gives a source file a number for .loc. Other forms say nothing.
func (p *parser) fileDirective() {
	if isDigit(p.peek()) {
		number := p.plainNumber("the number of the file")
		name := p.quoted('"')
		if p.peek() == '"' {
			name = p.quoted('"') // the first was its folder
		}
		p.files[number] = name
	}
	p.skipStatement()
}

// locDirective reads `.loc FILE LINE`, which says where the instructions after it come from.
func (p *parser) locDirective() {
	file := p.files[p.plainNumber("the number of the file")]
	p.line = debuginfo.Line{File: file, Number: p.plainNumber("the line")}
	if file == "" || p.line.Number == 0 {
		p.line = debuginfo.Line{}
	}
	p.skipStatement()
}

func (p *parser) plainNumber(what string) int { return p.constant(what, 0, math.MaxInt32) }

// debugSections returns the DWARF of the settled program.
func (l *linker) debugSections() (map[string][]byte, error) {
	var described []*section
	for _, o := range l.objects {
		for _, s := range o.sections {
			if s.name == debuginfo.UnitSection {
				described = append(described, s)
			}
		}
	}
	units, err := l.image(nil, l.pieces(described))
	if err != nil {
		return nil, err
	}
	var rows []debuginfo.Row
	var current debuginfo.Line
	for _, p := range slices.DeleteFunc(slices.Clone(l.rom), func(p *piece) bool { return p.size == 0 }) {
		if p.line != current {
			current = p.line
			rows = append(rows, debuginfo.Row{Address: p.address, Line: current})
		}
	}
	return debuginfo.Sections(units, rows, l.romEnd), nil
}
