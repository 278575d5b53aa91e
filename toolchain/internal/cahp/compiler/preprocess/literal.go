package preprocess

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Integer is an integer constant as it was written.
type Integer struct {
	Value    uint64
	Decimal  bool
	Unsigned bool // it has the suffix u
	Longs    int  // how many l its suffix has
}

var integerPattern = regexp.MustCompile(`^(0x[0-9a-f]+|0b[01]+|0[0-7]*|[1-9][0-9]*)(u?l{0,2}|l{1,2}u)$`)

// ParseInteger reads a Number. Like the other functions that read constants, it panics with a *source.Error.
func ParseInteger(t Token) Integer {
	parts := integerPattern.FindStringSubmatch(strings.ToLower(t.Text))
	if parts == nil {
		panic(t.Errorf("'%s' is not a valid integer", t.Text))
	}
	digits, suffix := parts[1], parts[2]
	n, err := strconv.ParseUint(digits, 0, 64)
	if err != nil {
		panic(t.Errorf("%s needs more than 64 bits", t.Text))
	}
	return Integer{n, digits[0] != '0', strings.Contains(suffix, "u"), strings.Count(suffix, "l")}
}

// Prefix returns what stands before the quote of a String or a Character: L, u, U, u8 or nothing.
func Prefix(t Token) string { return t.Text[:strings.IndexAny(t.Text, `"'`)] }

// UnitSize returns the bytes in each element of a string with a prefix.
func UnitSize(prefix string) int {
	switch prefix {
	case "L", "u":
		return 2
	case "U":
		return 4
	}
	return 1
}

var escapePattern = regexp.MustCompile(`^\\(?:([0-7]{1,3})|x([[:xdigit:]]+)|u([[:xdigit:]]{4})|U([[:xdigit:]]{8})|([abefnrtv\\'"?]))`)

// Units returns what stands between the quotes of a String or a Character, in UTF-8, UTF-16 or UTF-32 as size says.
func Units(t Token, size int) (units []uint32) {
	rest := t.Text[len(Prefix(t))+1 : len(t.Text)-1]
	if !utf8.ValidString(rest) {
		panic(t.Errorf(`this text is not UTF-8; save the file as UTF-8, or write the byte as \xNN`))
	}
	for rest != "" {
		c, length := utf8.DecodeRuneInString(rest)
		if c != '\\' {
			units, rest = appendEncoded(units, c, size), rest[length:]
			continue
		}
		parts := escapePattern.FindStringSubmatch(rest)
		if parts == nil {
			panic(t.Errorf("unknown escape sequence '%.2s'", rest))
		}
		rest = rest[len(parts[0]):]
		octal, hexadecimal, universal, letter := parts[1], parts[2], parts[3]+parts[4], parts[5]
		n, err := strconv.ParseUint(hexadecimal+universal, 16, 32)
		if octal != "" {
			n, err = strconv.ParseUint(octal, 8, 32)
		}
		switch {
		case letter != "":
			units = append(units, uint32("\a\b\x1b\f\n\r\t\v\\'\"?"[strings.Index(`abefnrtv\'"?`, letter)]))
		case universal != "" && utf8.ValidRune(rune(n)):
			units = appendEncoded(units, rune(n), size)
		case universal == "" && err == nil && n < 1<<(8*size):
			units = append(units, uint32(n))
		default:
			panic(t.Errorf("the escape sequence '%s' is out of range", parts[0]))
		}
	}
	return units
}

func appendEncoded(units []uint32, c rune, size int) []uint32 {
	switch size {
	case 1:
		for _, b := range utf8.AppendRune(nil, c) {
			units = append(units, uint32(b))
		}
	case 2:
		for _, half := range utf16.AppendRune(nil, c) {
			units = append(units, uint32(half))
		}
	default:
		units = append(units, uint32(c))
	}
	return units
}

// CharacterValue returns the value of a Character. As in GCC, one of several bytes has the last in its lowest bits.
func CharacterValue(t Token, unsignedChar bool) (n int64, several bool) {
	prefix := Prefix(t)
	units := Units(t, UnitSize(prefix))
	last := len(units) - 1
	switch {
	case last < 0 || last > 0 && prefix != "":
		panic(t.Errorf("a character constant holds one character; a string goes in double quotes"))
	case last > 0:
		return int64(int16(units[last-1]<<8 | units[last])), true
	case prefix == "L":
		return int64(int16(units[0])), false
	case prefix == "" && !unsignedChar:
		return int64(int8(units[0])), false
	}
	return int64(units[0]), false
}
