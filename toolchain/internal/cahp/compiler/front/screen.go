package front

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxNesting bounds brackets within brackets, and with them the parser's recursion.
const maxNesting = 1000

// digraphs are the other spellings of some punctuation, which cc/v4 does not know.
var digraphs = map[string]string{"<:": "[ ", ":>": "] ", "<%": "{ ", "%>": "} ", "%:": "# "}

// screen finds the faults of a file's text that the parser would report far from their cause, or not at all,
// and returns the text as the parser can take it, with every token in its place. Comments may be in any encoding.
func (f *files) screen(path, text string) (string, error) {
	fail := func(offset int, message string) (string, error) {
		return "", f.errorAt(positionAt(path, text, offset), message)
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
		case rest[0] == '\'' && !strings.HasSuffix(rest[1:][:scanLine(rest[1:], '\'')], "'"):
			out[i] = '`' // an apostrophe is in order after #error or #if 0, but cc/v4 takes it for a broken constant
		case rest[0] == '\\' && strings.HasPrefix(strings.TrimLeft(rest[1:], " \t"), "\n"):
			// As in GCC, blanks after the backslash do not keep it from continuing the line.
			end = i + strings.IndexByte(rest, '\n')
			out[i], out[end-1] = ' ', '\\'
		case rest[0] >= utf8.RuneSelf:
			c, size := utf8.DecodeRuneInString(rest)
			if end = i + size; unicode.IsSpace(c) {
				blankNonASCII(out[i:end]) // such as the no-break spaces of a web page
			}
		case digraphs[rest[:min(2, len(rest))]] != "":
			end++
			copy(out[i:], digraphs[rest[:2]])
			if strings.HasPrefix(rest, "%:%:") {
				end += 2
				copy(out[i:], "##  ")
			}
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
	// cc/v4 loses a last line that ends in a backslash, unless another follows.
	return flagUnknownDirectives(string(out)) + "\n\n", nil
}

var directive = regexp.MustCompile(`(?m)^[ \t]*#[ \t]*([A-Za-z_]\w*)`)

// flagUnknownDirectives turns what cc/v4 would skip in silence into #error, which is harmless in a comment or an unused branch.
func flagUnknownDirectives(text string) string {
	known := strings.Fields("define elif else endif error if ifdef ifndef include include_next line pragma undef warning")
	var out strings.Builder
	done := 0
	for _, match := range directive.FindAllStringSubmatchIndex(text, -1) {
		start, end := match[2], match[3]
		continued := strings.HasSuffix(strings.TrimRight(text[:start], " \t#"), "\\\n")
		if !continued && !slices.Contains(known, text[start:end]) {
			out.WriteString(text[done:start] + "error unknown directive #")
			done = start
		}
	}
	return out.String() + text[done:]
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

func blankNonASCII(text []byte) {
	for i, c := range text {
		if c >= utf8.RuneSelf {
			text[i] = ' '
		}
	}
}
