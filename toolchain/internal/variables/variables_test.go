package variables

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/build"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

func types(t *testing.T, options build.Options) *Table {
	return Of(compile(t, "testdata/types.c", options))
}

func set(t *testing.T, table *Table, assignments []Assignment) *exe.Executable {
	t.Helper()
	program, warnings, err := table.Set(assignments)
	require.NoError(t, err)
	assert.Empty(t, warnings)
	return program
}

func TestTheProgramSeesWhatWasSet(t *testing.T) {
	forEachCompiler(t, func(t *testing.T, options build.Options) {
		table := types(t, options)
		program := set(t, table, parse(t, "wide=40520", "grid=1,2.0,3,-4,5,0x10", `entries[1]={"amount": -70000, "code": "xyz"}`,
			"flags=5,-9,63,true", "color=DARK", "letter=!", "name=a,b", "words=one,two", `bytes="abcd"`, "mixed.both=0x1234", "hidden=-128", "inner=255"))
		outcome, err := computer.Debug(program, nil, 1000, nil)
		require.NoError(t, err)
		assert.Equal(t, "-3", table.Result(outcome.Result()).Text)
		require.Len(t, table.Outputs(), 1)
		for spec, want := range map[string][2]string{
			"seen":               {"40520 -4 -70000 122 5 -9 63 1 -2 149 18 -128 255", "[40520,-4,-70000,122,5,-9,63,1,-2,149,18,-128,255]"},
			"wide":               {"40520", "40520"},
			"wide:i16":           {"-25016", "-25016"},
			"wide:hex":           {"489e", `"489e"`},
			"grid":               {"1 2 3 -4 5 16", "[[1,2,3],[-4,5,16]]"},
			"grid[1][0]":         {"-4", "-4"},
			"entries[1]":         {`{tag = 3, amount = -70000, code = "xyz"}`, `{"tag":3,"amount":-70000,"code":"xyz"}`},
			"entries[0].code:u8": {"97 98 0 0", "[97,98,0,0]"},
			"flags":              {"{low = 5, mid = -9, high = 63, on = 1}", `{"low":5,"mid":-9,"high":63,"on":true}`},
			"color":              {"DARK (-2)", "-2"},
			"name":               {`"a,b"`, `"a,b"`},
			"words":              {`"one" "two"`, `["one","two"]`},
			"mixed":              {"{both = 4660, half = {52, 18}, rest = 0}", `{"both":4660,"half":[52,18],"rest":0}`},
			"inner":              {"255", "255"},
		} {
			value := read(t, table, outcome.RAM, spec)
			assert.Equal(t, want, [2]string{value.Text, string(value.JSON)}, spec)
		}

		var members []string
		for _, input := range table.Inputs() {
			members = append(members, fmt.Sprintf("%q: %s", input.Name, read(t, table, program.RAM, input.Name).JSON))
		}
		again, err := ParseJSON("printed", []byte("{"+strings.Join(members, ",")+"}"))
		require.NoError(t, err)
		assert.Equal(t, program.RAM, set(t, table, again).RAM, "what is printed as JSON reads back")
	})
}

func TestWrongValuesAreRefused(t *testing.T) {
	table := types(t, build.Options{})
	for text, want := range map[string]string{
		"wide=65536":                           "wide: 65536 does not fit uint16_t, which holds 0 to 65535",
		"wide=-1":                              "wide: -1 does not fit uint16_t",
		"wide=1.5":                             `wide: "1.5" is no whole number`,
		"wide=":                                `wide: "" is no whole number`,
		"wide=1,2":                             "takes one value, not several",
		"wide=" + strings.Repeat("9", 1000):    "is too long for a number",
		"wide.x=1":                             "wide has the type uint16_t, which has no members",
		"wide:hex=12":                          "hex is only for printing",
		"grid=1,2,3,4,5,6,7":                   "grid has the type int16_t[2][3], which takes 6 values, not 7",
		"grid=[[1,2,3],[4,32768,6]]":           "grid[1][1]: 32768 does not fit int16_t",
		"grid=[[1,2,3],4]":                     "grid[1] has the type int16_t[3], and takes a list of values",
		"grid=[1,2":                            "grid: malformed JSON",
		"grid[2]=1":                            `grid has the elements [0] to [1], and no "[2]"`,
		`entries[0]={"amont": 1}`:              `entries[0] has no member "amont"; it has tag, amount, code`,
		"flags.mid=16":                         "does not fit a bit-field of 5 bits, which holds -16 to 15",
		"flags.on=2":                           "which holds 0 to 1",
		"color=BLUE":                           "none of RED, GREEN, DARK",
		"name=sixsix":                          "holds 5 bytes and a NUL, and the string has 6",
		"words=[1,2]":                          "words[0] has the type char[4], and takes a list of values",
		"bytes=@" + write(t, "five", "12345"):  "bytes has the type uint8_t[4], of 4 bytes, and the file has 5",
		"grid=@" + write(t, "odd", "123"):      "of 12 bytes, and the file has 3",
		"flags.on=@" + write(t, "two", "\x02"): "has a bool at byte 0",
		"plain=1":                              "plain is no input",
		"wid=1":                                `the program has no input "wid"; it has bytes, color, entries`,
	} {
		_, _, err := table.Set(parse(t, text))
		assert.ErrorContains(t, err, want, text)
	}
}

func TestAShortListIsFilledUpAloud(t *testing.T) {
	table := types(t, build.Options{})
	program, warnings, err := table.Set(parse(t, "entries=9,8", "bytes=@"+write(t, "two", "\x01\xff")))
	require.NoError(t, err)
	assert.Equal(t, []string{"entries takes 6 values and got 2; the rest are 0", "bytes takes 4 bytes and got 2; the rest are 0"}, warnings)
	assert.Equal(t, `{tag = 9, amount = 8, code = ""} {tag = 0, amount = 0, code = ""}`, read(t, table, program.RAM, "entries").Text)
	assert.Equal(t, "1 255 0 0", read(t, table, program.RAM, "bytes").Text)
	assert.Equal(t, "3", read(t, table, table.program.RAM, "entries[1].tag").Text, "the program itself is unchanged")
}

func TestFaultsInAFileHaveTheirPlace(t *testing.T) {
	table := types(t, build.Options{})
	for text, want := range map[string]string{
		"{\n \"wide\": 1,\n \"grid\": [1 2]}": "in.json:3:13: malformed JSON: invalid character '2'",
		"{\"wide\": 1} x":                     "in.json:1:13: malformed JSON",
		"":                                    "in.json:1:1: malformed JSON: unexpected end",
		"{\"wide\": 1,\n\"wide\": 2}":         `in.json:2:7: malformed JSON: "wide" is given twice`,
		"{\"wide\": null}":                    "null is no value of C",
		"[1]":                                 "must be one JSON object",
		"\ufeff{\"wide\": 1,\r\n\"color\": true}":  `in.json:2: color: "true" is no whole number`,
		"{\"grid\":" + strings.Repeat("[", 100000): "malformed JSON",
	} {
		assignments, err := ReadJSON(write(t, "in.json", text))
		if err == nil {
			_, _, err = table.Set(assignments)
		}
		assert.ErrorContains(t, err, want)
	}
}

func TestWideAndFloatingTypes(t *testing.T) {
	need(t, "riscv64-unknown-elf-gcc")
	core, err := computer.Choose("rv32")
	require.NoError(t, err)
	table := Of(compile(t, write(t, "a.c", `#include <vsp.h>
		VSP_INPUT unsigned long long big; VSP_INPUT float ratio; VSP_OUTPUT double scaled[2]; VSP_OUTPUT long long next;
		int main(void) { scaled[0] = ratio * 2.0; scaled[1] = ratio / 0.0; next = big - 1; }`), build.Options{Core: core}))
	outcome, err := computer.Debug(set(t, table, parse(t, "big=18446744073709551615", "ratio=-1.25e2")), nil, 10000, nil)
	require.NoError(t, err)
	assert.Equal(t, "-2", read(t, table, outcome.RAM, "next").Text)
	assert.Equal(t, `[-250,"-Inf"]`, string(read(t, table, outcome.RAM, "scaled").JSON))
	_, _, err = table.Set(parse(t, "ratio=1e39"))
	assert.ErrorContains(t, err, "does not fit float")
}

func TestConstantsAndPointersAreNoInputs(t *testing.T) {
	need(t, "riscv64-unknown-elf-gcc")
	core, err := computer.Choose("rv32")
	require.NoError(t, err)
	for declaration, want := range map[string]string{"const int x[2] = {1}": "x is const", "struct { int n, *p; } x[2]": "holds a pointer"} {
		table := Of(compile(t, write(t, "a.c", "#include <vsp.h>\nVSP_INPUT "+declaration+"; int main(void) {}"), build.Options{Core: core}))
		for _, text := range []string{"x=1,2", "x:u8=1"} {
			_, _, err = table.Set(parse(t, text))
			assert.ErrorContains(t, err, want)
		}
		_, err = table.Signature()
		assert.ErrorContains(t, err, want)
	}
}

func TestWithoutTypes(t *testing.T) {
	program := compile(t, "testdata/types.c", build.Options{})
	program.DWARF = nil
	table := Of(program)
	_, _, err := table.Set(parse(t, "wide=1"))
	assert.ErrorContains(t, err, "does not have the type of wide; give one")
	assert.Equal(t, "-25016", read(t, table, set(t, table, parse(t, "wide:u16=40520")).RAM, "wide").Text)
}

func TestASignatureHasOnlyNamesAndTypes(t *testing.T) {
	signatureOf := func(source string) *Signature {
		signature, err := Of(compile(t, write(t, "a.c", "#include <vsp.h>\n"+source), build.Options{})).Signature()
		require.NoError(t, err)
		signature, err = ParseSignature(signature.JSON())
		require.NoError(t, err)
		return signature
	}
	signature := signatureOf("VSP_INPUT struct { char a; int b; } s; VSP_INPUT char t[3]; int main(void) { return s.b; }")
	other := signatureOf("VSP_INPUT char t[3] = \"x\"; int secret = 5; VSP_INPUT struct { char a; int b; } s = {1}; int main(void) { return secret++; }")
	assert.Equal(t, signature.JSON(), other.JSON())
	assert.NotEqual(t, signature.Digest(), signatureOf("VSP_INPUT struct { char a; unsigned b; } s; VSP_INPUT char t[3]; int main(void) {}").Digest())

	encoded, _, err := signature.Encode(parse(t, "t=hi", "s.b=-2", "s.a=1"))
	require.NoError(t, err)
	assert.Equal(t, []byte{1, 0, 0xfe, 0xff, 'h', 'i', 0}, encoded)
	_, _, err = signature.Encode(parse(t, "t=hi", "s.b=-2"))
	assert.ErrorContains(t, err, "needs a whole value for each input, and struct s has none")
	_, _, err = signature.Encode(parse(t, "t=[1,2,3]", "s=1,2"))
	assert.ErrorContains(t, err, "must end in a NUL")
}

func FuzzSignature(f *testing.F) {
	f.Add([]byte(`{"vsp_signature":1,"inputs":[{"name":"a","type":{"kind":"array","size":8,"element":{"kind":"struct","size":4,"members":[
		{"name":"b","bit":3,"width":2,"type":{"kind":"signed","size":1}},
		{"name":"c","bit":8,"type":{"kind":"array","size":3,"element":{"kind":"unsigned","size":1,"text":true}}}]}}}]}`), `a=[{"b":1,"c":"x"},[0,""]]`)
	f.Fuzz(func(t *testing.T, text []byte, typed string) {
		signature, err := ParseSignature(text)
		if err != nil || strings.Contains(typed, "@") {
			return
		}
		assignment, err := ParseAssignment(typed)
		if err != nil {
			return
		}
		encoded, _, err := signature.Encode([]Assignment{assignment})
		if err != nil {
			return
		}
		only := Variable{Name: signature.Inputs[0].Name}
		only.Type = signature.Inputs[0].Type
		_, err = only.Read(encoded)
		require.NoError(t, err)
	})
}

func FuzzDWARF(f *testing.F) {
	program, _, err := build.Executable([]string{"testdata/types.c"}, build.Options{})
	require.NoError(f, err)
	f.Add(program.DWARF[".debug_abbrev"], program.DWARF[".debug_info"])
	f.Fuzz(func(t *testing.T, abbrev, info []byte) {
		damaged := *program
		damaged.DWARF = map[string][]byte{".debug_abbrev": abbrev, ".debug_info": info}
		table := Of(&damaged)
		table.Result(1)
		for _, input := range table.Inputs() {
			_, err := input.Read(program.RAM)
			require.NoError(t, err)
		}
	})
}
