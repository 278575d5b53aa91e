//go:build long

package circuit

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestManyRandomProgramsAgreeWithTheProcessor(t *testing.T) { checkRandomPrograms(t, 100, 200) }

func TestExamplesRunEncryptedAndCostLittle(t *testing.T) {
	keys, logSum, compared := newKeys(), 0.0, 0
	for _, path := range examples(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			work := keys.run(t, path).work
			t.Logf("costs %.0f: %+v", work.Cost(), work.Operations)
			if cycles, everyday := pearlCycles[path]; everyday {
				logSum, compared = logSum+math.Log(cycles*pearlCost/work.Cost()), compared+1
			}
		})
	}
	if compared < len(pearlCycles) {
		return // -run has left some out, or they have failed
	}
	cheaper := math.Exp(logSum / float64(len(pearlCycles)))
	t.Logf("in the geometric mean, the everyday programs are %.0f times cheaper than on Pearl", cheaper)
	assert.GreaterOrEqual(t, cheaper, 20.0)
}

// pearlCycles are those of the first release, for the programs' initial values, at its cost for a cycle.
var pearlCycles = map[string]float64{
	"../../examples/inputs/auction.c": 44, "../../examples/inputs/chi.c": 519, "../../examples/inputs/distance.c": 776,
	"../../examples/inputs/hamming.c": 219, "../../examples/inputs/matrix.c": 1760, "../../examples/inputs/risk.c": 592,
}

const pearlCost = 145
