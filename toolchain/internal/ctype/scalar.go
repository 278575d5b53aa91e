package ctype

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// maxDigits bounds the text of a number, so that a huge one is refused quickly.
const maxDigits = 400

// parseScalar returns the bits that a literal stands for.
func (p Place) parseScalar(value Literal) (uint64, error) {
	switch {
	case value.form == list || value.form == object:
		return 0, fmt.Errorf("the type %v takes one value, not several", p.Type)
	case len(value.text) > maxDigits:
		return 0, fmt.Errorf("%s is too long for a number", excerpt(value.text))
	case p.Type.Kind == Float:
		return p.parseFloat(value.text)
	}
	number, err := p.Type.parseInteger(value)
	if err != nil {
		return 0, err
	}
	low, high := p.limits()
	if number.Cmp(low) < 0 || number.Cmp(high) > 0 {
		return 0, fmt.Errorf("%v does not fit %s, which holds %v to %v", number, p.describe(), low, high)
	}
	if number.Sign() < 0 {
		return uint64(number.Int64()), nil
	}
	return number.Uint64(), nil
}

func (p Place) describe() string {
	if p.Width > 0 {
		return fmt.Sprintf("a bit-field of %d bits", p.Width)
	}
	return p.Type.String()
}

// limits returns the least and the greatest value of an integer.
func (p Place) limits() (low, high *big.Int) {
	unused := 64 - p.bits()
	switch p.Type.Kind {
	case Bool:
		return new(big.Int), big.NewInt(1)
	case Signed:
		return big.NewInt(math.MinInt64 >> unused), big.NewInt(math.MaxInt64 >> unused)
	}
	return new(big.Int), new(big.Int).SetUint64(math.MaxUint64 >> unused)
}

func (t *Type) parseInteger(value Literal) (*big.Int, error) {
	text := value.text
	var names []string
	for _, enumerator := range t.Enumerators {
		if enumerator.Name == text {
			return big.NewInt(enumerator.Value), nil
		}
		names = append(names, enumerator.Name)
	}
	number, isNumber := ParseInteger(text)
	if whole, fraction, found := strings.Cut(text, "."); found && strings.Trim(fraction, "0") == "" {
		number, isNumber = new(big.Int).SetString(whole, 10) // as spreadsheets export it: 5.0
	}
	switch {
	case t.Text && len(text) == 1 && (value.form == quoted || !isNumber):
		return big.NewInt(int64(text[0])), nil
	case isNumber:
		return number, nil
	case t.Kind == Bool && text == "true":
		return big.NewInt(1), nil
	case t.Kind == Bool && text == "false":
		return big.NewInt(0), nil
	case names != nil:
		return nil, fmt.Errorf("%s is no whole number, and none of %s", excerpt(text), strings.Join(names, ", "))
	}
	return nil, fmt.Errorf("%s is no whole number, which the type %v needs", excerpt(text), t)
}

// ParseInteger reads a number that may be negative, or begin with 0x, 0o or 0b. Unlike in C, a leading zero does not
// make it octal.
func ParseInteger(text string) (*big.Int, bool) {
	if value, ok := new(big.Int).SetString(text, 10); ok {
		return value, true
	}
	return new(big.Int).SetString(text, 0)
}

func (p Place) parseFloat(text string) (uint64, error) {
	number, err := strconv.ParseFloat(text, 8*p.Type.Size)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("%s does not fit %v", text, p.Type)
	case err != nil:
		return 0, fmt.Errorf("%s is no number", excerpt(text))
	case p.Type.Size == 4:
		return uint64(math.Float32bits(float32(number))), nil
	}
	return math.Float64bits(number), nil
}

// excerpt quotes the start of what a user wrote.
func excerpt(text string) string {
	const most = 40
	if len(text) > most {
		return strconv.Quote(text[:most]) + "..."
	}
	return strconv.Quote(text)
}
