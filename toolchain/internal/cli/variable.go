package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/vsp/vsp/toolchain/internal/exe"
)

// valueFormat says how to read bytes of RAM: an executable records a variable's size, but not its type.
type valueFormat string

var variableTypes = []string{"i8", "u8", "i16", "u16", "i32", "u32", "str", "hex"}

type variable struct {
	exe.Symbol
	name   string
	format valueFormat
}

// namedValue is a variable's value, as text and as JSON.
type namedValue struct {
	name, text string
	json       json.RawMessage
}

// findVariable looks up NAME or NAME:TYPE.
func findVariable(program *exe.Executable, spec string) (variable, error) {
	name, _, _ := strings.Cut(spec, ":")
	symbol, err := program.Variable(name)
	if err != nil {
		if slices.Contains(program.Variables(), name) {
			return variable{}, err
		}
		if guess := closest(name, program.Variables()); guess != "" {
			return variable{}, Hintf(err, "did you mean %s?", guess)
		}
		return variable{}, Hintf(err, "only a global or static one that the compiler kept has a place in RAM")
	}
	format, err := chooseFormat(spec, symbol.Size)
	return variable{symbol, name, format}, err
}

// chooseFormat reads the TYPE of NAME:TYPE. Without one, size bytes are taken for ints if they can be.
func chooseFormat(spec string, size int) (valueFormat, error) {
	name, kind, given := strings.Cut(spec, ":")
	switch format := valueFormat(kind); {
	case !given && size%2 == 0:
		return "i16", nil
	case !given:
		return "i8", nil
	case !slices.Contains(variableTypes, kind):
		return "", Usagef("unknown type %q: use one of %s", kind, strings.Join(variableTypes, ", "))
	case size%format.width() != 0:
		return "", fmt.Errorf("%s has %d bytes, which is no whole number of %s", name, size, kind)
	default:
		return format, nil
	}
}

func (f valueFormat) width() int {
	bits, _ := strconv.Atoi(string(f[1:]))
	return max(1, bits/8)
}

func (f valueFormat) read(name string, raw []byte) namedValue {
	switch f {
	case "hex":
		return namedValue{name, fmt.Sprintf("%x", raw), fmt.Appendf(nil, `"%x"`, raw)}
	case "str":
		text, _, _ := bytes.Cut(raw, []byte{0})
		quoted, _ := json.Marshal(string(text)) // a string always marshals
		return namedValue{name, strconv.Quote(string(text)), quoted}
	}
	var numbers []string
	for element := range slices.Chunk(raw, f.width()) {
		var number int64
		if f[0] == 'i' && element[len(element)-1] >= 0x80 {
			number = -1
		}
		for _, b := range slices.Backward(element) {
			number = number<<8 | int64(b)
		}
		numbers = append(numbers, strconv.FormatInt(number, 10))
	}
	if len(numbers) == 1 {
		return namedValue{name, numbers[0], json.RawMessage(numbers[0])}
	}
	return namedValue{name, strings.Join(numbers, " "), json.RawMessage("[" + strings.Join(numbers, ",") + "]")}
}
