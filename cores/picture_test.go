package cores_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/rv32"
	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/diagram"
	"github.com/vsp/vsp/synth/netlist"
)

// textsButRealCosts returns what a picture says. The real costs belong to the evaluator, and budgets.hcl pins them.
func textsButRealCosts(svg []byte) (texts []string) {
	realCost := regexp.MustCompile(`cost [^;]*|^\d\.\d$`)
	for _, match := range regexp.MustCompile(`>([^<]+)</text>`).FindAllSubmatch(svg, -1) {
		texts = append(texts, string(realCost.ReplaceAll(match[1], nil)))
	}
	return texts
}

func TestThePicturesInTheDocsAreCurrent(t *testing.T) {
	wide, err := rv32.New(rv32.Config{})
	require.NoError(t, err)
	for _, core := range []*netlist.Netlist{elaborate(t, "ruby", cores.Config{}), wide} {
		costs := diagram.Costs{Gates: synth.Synthesize(core, synth.Options{}), Encrypted: map[netlist.Origin]float64{}}
		picture, err := costs.Pipeline(core)
		require.NoError(t, err)
		path := "docs/" + core.Name + "-pipeline.svg"
		saved, err := os.ReadFile("../" + path)
		require.NoError(t, err)
		assert.Subset(t, textsButRealCosts(saved), textsButRealCosts(picture.SVG()), "%s is stale: run make diagrams", path)
	}
}
