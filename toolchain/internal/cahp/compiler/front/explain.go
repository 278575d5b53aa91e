package front

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"modernc.org/token"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/libc"
)

var (
	placedMessage = regexp.MustCompile(`^(.*?):(\d+):(\d+): (.*)`)
	parserWords   = strings.NewReplacer(
		"asm expression", "an expression", "unary expression", "an expression", "cast expression", "an expression",
		"primary expression", "an expression", "postfix expression", "an expression",
		"block item", "a statement", "direct declarator", "a name", "direct-declarator", "a name",
		"expected external declaration", "expected ';'", "EOF", "end of file", "<EOF>", "end of file")
)

// explain turns the first of the parser's messages into an Error.
func (f *files) explain(path string, err error) error {
	if f.fault != nil {
		return f.fault
	}
	first, _, _ := strings.Cut(err.Error(), "\n")
	at, message, ok := splitPlace(first)
	if _, expected, syntax := strings.Cut(first, ", expected "); at.Filename == trailerName || !ok && strings.Contains(first, "EOF") {
		text := strings.TrimRight(f.text[path], " \t\n")
		at = positionAt(path, text, len(text))
		if message = "unexpected end of file"; syntax {
			message += ", expected " + parserWords.Replace(expected)
		}
		return f.errorAt(at, message)
	}
	if !ok {
		return &Error{Place: path, Message: first}
	}
	if header, ok := strings.CutPrefix(message, "include file not found: "); ok {
		if f.unreadable != nil {
			return f.unreadable
		}
		message = missingHeader(header)
	} else if strings.HasPrefix(message, "unexpected ") {
		at, message = f.explainSyntax(at, parserWords.Replace(message))
	}
	return f.errorAt(at, message)
}

var (
	word         = regexp.MustCompile(`\b[A-Za-z_]\w*`)
	leadingWord  = regexp.MustCompile(`(?:^|[;{(,]|\b(?:const|static|extern|typedef))\s*([A-Za-z_]\w*)[ \t]+$`)
	libraryTypes = regexp.MustCompile(`_t$|^bool$|^va_list$`)
)

// explainSyntax looks for the usual causes of a syntax error: an unknown type, or a ';' missing at the end of the line before.
func (f *files) explainSyntax(at token.Position, message string) (token.Position, string) {
	lines := strings.Split(f.text[at.Filename], "\n")
	if at.Line < 1 || at.Line > len(lines) {
		return at, message
	}
	line := lines[at.Line-1]
	before := line[:min(max(at.Column-1, 0), len(line))]
	for _, span := range word.FindAllStringIndex(line, -1) {
		name := line[span[0]:span[1]]
		if span[0] > len(before) || !libraryTypes.MatchString(name) {
			continue
		}
		header := libc.HeaderOf(name)
		if _, included := f.text[filepath.Join(headerDir, header)]; header != "" && !included || strings.HasSuffix(name, "int64_t") {
			at.Column = span[0] + 1
			return at, unknownType(name)
		}
	}
	if span := leadingWord.FindStringSubmatchIndex(before); span != nil && strings.HasPrefix(message, "unexpected identifier") {
		at.Column = span[2] + 1
		return at, unknownType(before[span[2]:span[3]])
	}
	if strings.HasSuffix(message, "expected ';'") {
		for strings.TrimSpace(before) == "" && at.Line > 1 {
			at.Line--
			before = lines[at.Line-1]
		}
		at.Column = len(strings.TrimRight(before, " \t")) + 1
	}
	return at, message
}

// splitPlace takes apart a line of the form file:line:col: message.
func splitPlace(line string) (at token.Position, message string, ok bool) {
	parts := placedMessage.FindStringSubmatch(line)
	if parts == nil {
		return at, "", false
	}
	at.Filename = parts[1]
	at.Line, _ = strconv.Atoi(parts[2])
	at.Column, _ = strconv.Atoi(parts[3])
	return at, parts[4], true
}

const noOutput = "a program has no input or output; it reads argv, and its results are main's return value (register x8) and its global variables (vsp dec --print NAME)"

func missingHeader(header string) string {
	switch strings.Trim(header, `<>"`) {
	case "stdio.h":
		return "there is no <stdio.h>: " + noOutput
	case "math.h", "float.h", "complex.h", "fenv.h", "tgmath.h":
		return fmt.Sprintf("there is no %s: floating point is not supported", header)
	}
	if strings.HasPrefix(header, "<") {
		return fmt.Sprintf("there is no header %s; the library has %s", header, strings.Join(libc.Headers(), ", "))
	}
	return fmt.Sprintf("cannot find %s; name its folder with -I", header)
}

func undeclared(name string) string {
	switch name {
	case "printf", "puts", "putchar", "scanf", "getchar", "fprintf":
		return fmt.Sprintf("there is no %s: %s", name, noOutput)
	case "malloc", "calloc", "realloc", "free":
		return fmt.Sprintf("there is no %s: use a static or local array", name)
	}
	if strings.HasSuffix(name, "int64_t") {
		return unknownType(name)
	}
	if header := libc.HeaderOf(name); header != "" {
		return fmt.Sprintf("'%s' is not declared; add #include <%s>", name, header)
	}
	return fmt.Sprintf("'%s' is not declared", name)
}

func unknownType(name string) string {
	switch header := libc.HeaderOf(name); {
	case strings.HasSuffix(name, "int64_t"):
		return "64-bit integers are not supported: the widest is long, of 32 bits"
	case header != "":
		return fmt.Sprintf("'%s' is not a type; add #include <%s>", name, header)
	}
	return fmt.Sprintf("'%s' is not a type", name)
}
