package front

import (
	"strings"
	"unicode/utf8"

	"modernc.org/token"
)

// maxNesting bounds brackets within brackets, and with them the parser's recursion.
const maxNesting = 1000

// screen finds the faults of a file's text that the parser would report far from their cause, or not at all,
// and returns the text with its comments blanked, so that they may be in any encoding.
func (f *files) screen(path, text string) (string, error) {
	fail := func(offset int, message string) (string, error) {
		before := text[:offset]
		at := token.Position{Filename: path, Line: strings.Count(before, "\n") + 1, Column: offset - strings.LastIndexByte(before, '\n')}
		return "", f.errorAt(at, message)
	}
	if i := strings.IndexByte(text, 0); i >= 0 {
		return "", &Error{Place: path, Message: "this is a binary file, not C source"}
	}
	out := []byte(text)
	depth := 0
	for i := 0; i < len(text); i++ {
		end := i + 1
		switch rest := text[i:]; {
		case strings.HasPrefix(rest, "/*"):
			length := strings.Index(rest[2:], "*/")
			if length < 0 {
				return fail(i, "this comment is never closed")
			}
			end = i + length + 4
			blankNonASCII(out[i:end])
		case strings.HasPrefix(rest, "//"):
			end = i + scanLine(rest, '\n')
			blankNonASCII(out[i:end])
		case rest[0] == '"' || rest[0] == '\'':
			end += scanLine(rest[1:], rest[0])
			if !utf8.ValidString(text[i:end]) {
				return fail(i, "this text is not UTF-8; save the file as UTF-8, or write the byte as \\xNN")
			}
		case strings.IndexByte("([{", rest[0]) >= 0:
			if depth++; depth > maxNesting {
				return fail(i, "brackets are nested more than 1000 deep")
			}
		case strings.IndexByte(")]}", rest[0]) >= 0:
			depth = max(depth-1, 0)
		}
		i = end - 1
	}
	return string(out), nil
}

// scanLine returns the length of text up to and including the first unescaped stop or newline.
func scanLine(text string, stop byte) int {
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] == stop || text[i] == '\n':
			return i + 1
		case text[i] == '\\' && (stop != '\n' || strings.HasPrefix(text[i:], "\\\n")):
			i++
		}
	}
	return len(text)
}

func blankNonASCII(comment []byte) {
	for i, c := range comment {
		if c >= utf8.RuneSelf {
			comment[i] = ' '
		}
	}
}
