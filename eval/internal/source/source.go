// Package source makes errors that quote a line of a file.
package source

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// File is cleaned text, with the name that the user knows it by.
type File struct {
	Name string
	Text []byte
}

// Place is a byte of a file. The zero Place is in no file.
type Place struct {
	file   *File
	offset int
}

// At returns the place at a byte offset.
func (f *File) At(offset int) Place { return Place{f, min(max(offset, 0), len(f.Text))} }

// Line returns the number of the place's line.
func (p Place) Line() int {
	if p.file == nil {
		return 0
	}
	return bytes.Count(p.file.Text[:p.offset], []byte("\n")) + 1
}

// Errorf returns an error that reads "file:line:column: message", with the line quoted below.
func (p Place) Errorf(format string, args ...any) error {
	cause := fmt.Errorf(format, args...)
	if p.file == nil {
		return cause
	}
	before := p.file.Text[bytes.LastIndexByte(p.file.Text[:p.offset], '\n')+1 : p.offset]
	after, _, _ := bytes.Cut(p.file.Text[p.offset:], []byte("\n"))
	column := utf8.RuneCount(before) + 1
	const most = 60
	if len(before) > most {
		before = append([]byte("…"), before[len(before)-most:]...)
	}
	if len(after) > 2*most {
		after = append(after[:2*most:2*most], "…"...)
	}
	quote := strings.TrimSpace(printable(before) + printable(after))
	if quote == "" {
		return fmt.Errorf("%s:%d:%d: %w", p.file.Name, p.Line(), column, cause)
	}
	return fmt.Errorf("%s:%d:%d: %w\n    %s", p.file.Name, p.Line(), column, cause, quote)
}

func printable(text []byte) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, strings.ToValidUTF8(string(text), ""))
}

// Errorf returns an error about the file as a whole.
func (f *File) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", f.Name, fmt.Errorf(format, args...))
}
