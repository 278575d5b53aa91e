package front

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"modernc.org/cc/v4"

	"github.com/vsp/vsp/toolchain/internal/cahp/compiler/ssa"
)

var integerLiteral = regexp.MustCompile(`^(0x[0-9a-f]+|0b[01]+|0[0-7]*|[1-9][0-9]*)(u?l{0,2}|l{1,2}u)$`)

func (l *lowerer) integer(token cc.Token) operand {
	parts := integerLiteral.FindStringSubmatch(strings.ToLower(token.SrcStr()))
	if parts == nil {
		l.fail(token, "'%s' is not a valid number", token.SrcStr())
	}
	digits, suffix := parts[1], parts[2]
	if strings.Contains(suffix, "ll") {
		l.fail(token, noLongLong)
	}
	n, err := strconv.ParseUint(digits, 0, 32)
	if err != nil {
		l.fail(token, "%s needs more than 32 bits; %s", token.SrcStr(), noLongLong)
	}
	unsigned, long := strings.Contains(suffix, "u"), strings.Contains(suffix, "l")
	mayBeUnsigned := unsigned || digits[0] == '0'
	switch {
	case n <= math.MaxInt16 && !long && !unsigned:
		return l.constant(intType, int64(n))
	case n <= math.MaxUint16 && !long && mayBeUnsigned:
		return l.constant(uintType, int64(n))
	case n <= math.MaxInt32 && !unsigned:
		return l.constant(longType, int64(n))
	case !mayBeUnsigned:
		l.fail(token, "%s is too large for long, and long long is not supported; write %sUL", token.SrcStr(), digits)
	}
	return l.constant(ulongType, int64(n))
}

func (l *lowerer) character(token cc.Token) operand {
	text := l.stringBytes(token)
	if len(text) != 1 {
		l.fail(token, "a character constant holds one byte; a string goes in double quotes")
	}
	return l.constant(intType, int64(int8(text[0])))
}

func (l *lowerer) stringLiteral(token cc.Token) operand {
	text := append(l.stringBytes(token), 0)
	sym := l.strings[string(text)]
	if sym == nil {
		sym = l.anonymous(&ssa.Data{Bytes: text, Align: 1})
		l.strings[string(text)] = sym
	}
	return operand{typ: l.sizedArray(charType, int64(len(text)), token), addr: l.fn.Addr(sym, 0), lvalue: true}
}

var escape = regexp.MustCompile(`^\\(?:([0-7]{1,3})|x([[:xdigit:]]+)|u([[:xdigit:]]{4})|U([[:xdigit:]]{8})|([abefnrtv\\'"?]))`)

// stringBytes returns what stands between the quotes of a string or a character constant.
func (l *lowerer) stringBytes(token cc.Token) []byte {
	source := strings.TrimPrefix(token.SrcStr(), "u8")
	if source[0] != '"' && source[0] != '\'' {
		l.fail(token, noWide)
	}
	var text []byte
	for rest := source[1 : len(source)-1]; rest != ""; {
		if rest[0] != '\\' {
			text, rest = append(text, rest[0]), rest[1:]
			continue
		}
		parts := escape.FindStringSubmatch(rest)
		if parts == nil {
			l.fail(token, "unknown escape sequence '%.2s'", rest)
		}
		rest = rest[len(parts[0]):]
		digits, base := parts[2]+parts[3]+parts[4], 16
		if parts[1] != "" {
			digits, base = parts[1], 8
		}
		n, _ := strconv.ParseUint(digits, base, 31)
		switch universal := parts[3]+parts[4] != ""; {
		case parts[5] != "":
			text = append(text, "\a\b\x1b\f\n\r\t\v\\'\"?"[strings.Index(`abefnrtv\'"?`, parts[5])])
		case universal && utf8.ValidRune(rune(n)):
			text = utf8.AppendRune(text, rune(n))
		case !universal && n <= math.MaxUint8:
			text = append(text, byte(n))
		default:
			l.fail(token, "the escape sequence '%s' is out of range", parts[0])
		}
	}
	return text
}

const noWide = "wide characters and strings are not supported"
