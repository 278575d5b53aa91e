// Package fields splits text into lines of fields, as BLIF, AIGER and Bristol Fashion have them.
package fields

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"strconv"
)

// Error is a fault on a line.
type Error struct {
	Line  int
	Cause error
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Cause) }

func (e *Error) Unwrap() error { return e.Cause }

// InFile names the file that an error is in, and the line if that is known.
func InFile(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if at, ok := errors.AsType[*Error](err); ok {
		return fmt.Errorf("%s:%d: %w", name, at.Line, at.Cause)
	}
	return fmt.Errorf("%s: %w", name, err)
}

// Scanner reads text whose lines end in LF. It keeps the first fault, and from then on finds no more lines.
type Scanner struct {
	// Rest is the text that has not been read.
	Rest []byte
	// Fields are those of the line that Next has found.
	Fields [][]byte
	// Line is the number of that line, or of its first part if it was continued.
	Line int
	// Err is the first fault, an *Error.
	Err error

	linesRead int
}

// MaxFields is the most fields that a line may have, with its continuations.
const MaxFields = 1 << 21

// Next moves to the next line that has a field, and reports whether there is one.
// A # begins a comment, and a backslash at the end of a line continues it on the next.
func (s *Scanner) Next() bool {
	s.Fields = s.Fields[:0]
	for s.Err == nil && len(s.Rest) > 0 {
		firstLine := s.Line
		text, _, _ := bytes.Cut(s.RawLine(), []byte("#"))
		if len(s.Fields) > 0 {
			s.Line = firstLine
		}
		text, continued := bytes.CutSuffix(bytes.TrimSpace(text), []byte(`\`))
		for field := range bytes.FieldsSeq(text) {
			if len(s.Fields) == MaxFields {
				s.Failf("the line has more than the limit of %d fields", MaxFields)
				return false
			}
			s.Fields = append(s.Fields, field)
		}
		if !continued && len(s.Fields) > 0 {
			break
		}
	}
	return s.Err == nil && len(s.Fields) > 0
}

// RawLine moves to the next line, and returns it as it is.
func (s *Scanner) RawLine() []byte {
	line, rest, _ := bytes.Cut(s.Rest, []byte("\n"))
	s.Rest = rest
	s.linesRead++
	s.Line = s.linesRead
	return line
}

// Skip passes over so many bytes that are not text. It counts the lines in them as an editor would.
func (s *Scanner) Skip(count int) {
	s.linesRead += bytes.Count(s.Rest[:count], []byte("\n"))
	s.Rest, s.Line = s.Rest[count:], s.linesRead+1
}

// Fail records a fault on the current line.
func (s *Scanner) Fail(cause error) {
	if s.Err == nil {
		s.Err = &Error{Line: max(s.Line, 1), Cause: cause}
	}
}

// Failf is Fail with a message.
func (s *Scanner) Failf(format string, args ...any) { s.Fail(fmt.Errorf(format, args...)) }

// Number returns a field as a whole number from 0 to limit. Otherwise it fails, with what as the field's name,
// and returns 0.
func (s *Scanner) Number(field int, what string, limit int) int {
	if field >= len(s.Fields) {
		s.Failf("the line ends before %s", what)
		return 0
	}
	text := s.Fields[field]
	if len(bytes.TrimLeft(text, "0123456789")) > 0 {
		s.Failf("expected %s, found %.40q", what, text)
		return 0
	}
	number, err := strconv.Atoi(string(text))
	if err != nil || number > limit {
		s.Failf("%s is %.40s, above the limit of %d", what, text, limit)
		return 0
	}
	return number
}
