package protocol

import (
	"bytes"
	"crypto/rand"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/variables"
)

func TestTheLegendReachesOnlyTheClient(t *testing.T) {
	secret, key := testKeys()
	program := withInputs(t)
	job := stored(must(secret.EncryptProgram(pearl().Computer, program, nil)).Write)
	assert.Len(t, job, len(stored(must(secret.EncryptProgram(pearl().Computer, tally(), nil)).Write)), "a job with outputs is like one without")

	snapshot := stored(runFrom(t, pearl().decoded, key, job, 1).Snapshot().Write)
	result := must(ReadResult(bytes.NewReader(stored(must(runFrom(t, pearl().decoded, key, snapshot, 1).Result()).Write))))
	legend, whole := secret.Legend(result)
	require.True(t, whole)
	want := variables.Of(program).Legend()
	assert.Equal(t, want.Main, legend.Main)
	require.Len(t, legend.Outputs, 1)
	assert.Equal(t, want.Outputs[0].Place, legend.Outputs[0].Place)

	_, whole = NewSecretKey(secret.Parameters).Legend(result)
	assert.False(t, whole)

	for range 100 {
		want.Outputs = append(want.Outputs, variables.Variable{Name: rand.Text()})
	}
	tooLarge := &Result{legend: secret.sealLegend(want)}
	assert.Len(t, tooLarge.legend, len(result.legend))
	_, whole = secret.Legend(tooLarge)
	assert.False(t, whole)
}
