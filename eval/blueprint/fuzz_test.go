package blueprint

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval/internal/source"
	"github.com/vsp/vsp/synth/textfile"
	"github.com/vsp/vsp/synth/yosys"
)

func FuzzTOML(f *testing.F) { fuzzFormat(f, "recorder.toml", tomlFaults, parseTOML) }

func FuzzHCL(f *testing.F) {
	fuzzFormat(f, "recorder.hcl", hclFaults, func(file *source.File) (*plan, error) { return parseHCL(file, nil) })
}

func fuzzFormat(f *testing.F, name string, faults []fault, parse func(*source.File) (*plan, error)) {
	counter, err := yosys.ReadFile("testdata/counter.json", yosys.ReadOptions{})
	require.NoError(f, err)
	text := fixture(f, name)
	f.Add([]byte(text))
	for _, fault := range faults {
		f.Add([]byte(strings.Replace(text, fault.old, fault.new, 1)))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, err := textfile.Clean(raw)
		if err != nil {
			return
		}
		p, err := parse(&source.File{Name: name, Text: text})
		if err == nil {
			for i := range p.parts {
				p.parts[i].netlist = counter.Netlist // so that no path is opened
			}
			_, err = parseHCL(&source.File{Name: "converted", Text: p.formatHCL()}, nil)
			if name == "recorder.toml" {
				require.NoError(t, err)
			}
			_, err = p.build("", Options{})
		}
		if err != nil {
			require.ErrorContains(t, err, name+":")
		}
	})
}
