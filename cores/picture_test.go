package cores_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/rv32"
	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/diagram"
	"github.com/vsp/vsp/synth/netlist"
)

func TestThePicturesInTheDocsAreCurrent(t *testing.T) {
	wide, err := rv32.New(rv32.Config{})
	require.NoError(t, err)
	for _, core := range []*netlist.Netlist{elaborate(t, "ruby", cores.Config{}), wide} {
		picture, err := diagram.Pipeline(core, synth.Synthesize(core, synth.Options{}))
		require.NoError(t, err)
		path := "docs/" + core.Name + "-pipeline.svg"
		saved, err := os.ReadFile("../" + path)
		require.NoError(t, err)
		assert.Equal(t, string(picture.SVG()), strings.ReplaceAll(string(saved), "\r\n", "\n"), "%s is stale: run make diagrams", path)
	}
}
