package packet_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/packet"
)

func Example() {
	p, err := packet.Parse("in.toml", []byte(`bits = [{name = "a", size = 12, bytes = [0x34, 0x2]}]`))
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(packet.Value(p.Bits[0]))
	fmt.Printf("%s", packet.Format(p))
	// Output:
	// 564
	// [[bits]]
	// name = "a"
	// size = 12
	// bytes = [52, 2]
}

const sample = `cycles = 3
rom = []
bits = [
  {bytes = [0b101, 0, 0], size = 3, name = "größe"},
]

[[ram]]
name = 'ram' # a comment
size = 4_096
bytes = [
  0xff, 0o7, +1,
]

[[ram]]
"name" = "empty"
size = 8
`

func TestParse(t *testing.T) {
	want := &eval.Packet{
		Cycles: 3,
		Bits:   []eval.Entry{{Name: "größe", Size: 3, Bytes: []byte{5}}},
		RAM:    []eval.Entry{{Name: "ram", Size: 4096, Bytes: []byte{255, 7, 1}}, {Name: "empty", Size: 8, Bytes: []byte{}}},
	}
	crlf := strings.ReplaceAll(sample, "\n", "\r\n")
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(crlf)
	require.NoError(t, err)
	for _, text := range []string{sample, "\ufeff" + sample, crlf, wide} {
		got, err := packet.Parse("p.toml", []byte(text))
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	for _, text := range []string{"", "cycles = -1"} {
		got, err := packet.Parse("p.toml", []byte(text))
		require.NoError(t, err)
		assert.Equal(t, &eval.Packet{}, got)
	}
}

var refusals = map[string]string{
	"[[bit]]":                               "p.toml:1:3: unknown table \"bit\"; a packet has rom, ram and bits\n    [[bit]]",
	"cycle = 1":                             `unknown key "cycle"`,
	"cycles = 1\ncycles = 2":                `p.toml:2:1: "cycles" is given twice`,
	"cycles = 1.5":                          `"cycles" takes an integer`,
	`cycles = "4"`:                          `"cycles" takes an integer, without quotes`,
	"cycles =\u00a04":                       "p.toml:1:9: invalid TOML: unexpected character U+00A0",
	"bits = [{}, 1]":                        "bits must hold tables only",
	"[[rom]]\nsize = 8":                     `this rom entry lacks "name"`,
	"[[rom]]\nname = 1\nsize = 1":           `p.toml:2:1: "name" takes a string`,
	"\n\n[[rom]\n":                          "p.toml:3:6: invalid TOML",
	"rom = [":                               "invalid TOML",
	`rom = [{name = "r", sise = 8}]`:        `unknown key "sise"; expected name, size, bytes`,
	`rom = [{name = "r", size = -8}]`:       `"size" takes an integer from 0`,
	`rom = [{name = "r", size = 16777217}]`: "the limit of 16777216",
	`rom = [{name = "r", size = 8, bytes = [0, 256]}]`: "bytes[1] is 256",
	`rom = [{name = "r", size = 8, bytes = ["1"]}]`:    `"bytes" takes a list of integers`,
	`rom = [{name = "r", size = 8, bytes = [[1]]}]`:    `"bytes" takes a list of integers`,
	`rom = [{name = "r", size = 4, bytes = [16]}]`:     `"r" has size 4, but its bytes need 5 bits`,
	`rom = [{name = "r", size = 8, bytes = [1, 1]}]`:   `"r" has size 8, but its bytes need 9 bits`,
}

func TestRefusals(t *testing.T) {
	for text, message := range refusals {
		_, err := packet.Parse("p.toml", []byte(text))
		assert.ErrorContains(t, err, message, text)
	}
	_, err := packet.Parse("p.toml", []byte("a = "+strings.Repeat("[", 1<<20)))
	assert.ErrorContains(t, err, "10000 levels")
	_, err = packet.Parse("p.toml", make([]byte, 16<<20+1))
	assert.ErrorContains(t, err, "larger than the limit")
	_, err = packet.ReadFile("absent.toml")
	assert.ErrorContains(t, err, "absent.toml: ")
}

func TestFormatIsTOMLThatReadsBack(t *testing.T) {
	entries := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) eval.Entry {
		bytes := rapid.SliceOfN(rapid.Byte(), 1, 40).Draw(t, "bytes")
		return eval.Entry{Name: rapid.String().Draw(t, "name"), Size: 8 * len(bytes), Bytes: bytes}
	}), 1, 3)
	rapid.Check(t, func(t *rapid.T) {
		p := &eval.Packet{Cycles: rapid.IntMin(0).Draw(t, "cycles"), ROM: entries.Draw(t, "rom"), RAM: entries.Draw(t, "ram"), Bits: entries.Draw(t, "bits")}
		back, err := packet.Parse("p.toml", packet.Format(p))
		require.NoError(t, err)
		require.Equal(t, p, back)

		var decoded eval.Packet
		require.NoError(t, toml.Unmarshal(packet.Format(p), &decoded))
		require.Equal(t, p, &decoded)
	})
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	for text := range refusals {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		p, err := packet.Parse("p.toml", text)
		if err != nil {
			require.ErrorContains(t, err, "p.toml:")
			return
		}
		back, err := packet.Parse("p.toml", packet.Format(p))
		require.NoError(t, err)
		require.Equal(t, p, back)
	})
}
