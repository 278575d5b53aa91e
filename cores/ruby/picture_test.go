package ruby_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/ruby"
	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/synth/diagram"
)

func TestThePictureInTheDocsIsCurrent(t *testing.T) {
	core, err := ruby.New(cores.Config{})
	require.NoError(t, err)
	picture, err := diagram.Pipeline(core, synth.Synthesize(core, synth.Options{}))
	require.NoError(t, err)
	saved, err := os.ReadFile("../../docs/ruby-pipeline.svg")
	require.NoError(t, err)
	assert.Equal(t, string(picture.SVG()), strings.ReplaceAll(string(saved), "\r\n", "\n"), "docs/ruby-pipeline.svg is stale: run make diagrams")
}
