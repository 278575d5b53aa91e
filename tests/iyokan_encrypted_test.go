package tests

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth"
	"github.com/vsp/vsp/tfhe"
)

func startEncrypted(t *testing.T, design *eval.Design, secret *tfhe.SecretKey, key *tfhe.EvaluationKey, in *eval.Packet) *eval.Machine {
	state, err := eval.Encrypt(design, secret, in)
	require.NoError(t, err)
	program, err := eval.Compile(design, secret.Parameters(), eval.Options{})
	require.NoError(t, err)
	machine, err := eval.NewMachine(program, key, state)
	require.NoError(t, err)
	return machine
}

// checkIyokanEncrypted runs the chosen cases on ciphertexts, and returns how many those were.
func checkIyokanEncrypted(t *testing.T, params tfhe.Parameters, chosen func(iyokanCase) bool) (ran int) {
	cases := iyokanCases(t)
	secret := tfhe.NewSecretKey(params)
	key := tfhe.NewBootstrapKey(secret, nil).Expand()
	for _, c := range cases {
		if !chosen(c) {
			continue
		}
		ran++
		t.Run(c.name, func(t *testing.T) {
			design := c.load(t)
			design.Netlist = synth.Clean(design.Netlist, synth.Options{}) // as vsp packet enc does
			machine := startEncrypted(t, design, secret, key, c.in)
			for range c.cycles {
				machine.Step()
			}
			result, err := machine.State().Decrypt(secret)
			require.NoError(t, err)
			c.check(t, result)
		})
	}
	return ran
}

// The cores with memories of gates take long at any parameters, and are left to the long tests.
func TestIyokanCasesAtInsecureParameters(t *testing.T) {
	ran := checkIyokanEncrypted(t, tfhe.InsecureParameters(), func(c iyokanCase) bool {
		return c.input != "test10" && !strings.Contains(c.name, "-mux/")
	})
	assert.Equal(t, 11, ran)
}

func TestIyokanPearlEncrypted(t *testing.T) {
	ran := checkIyokanEncrypted(t, tfhe.DefaultParameters(), func(c iyokanCase) bool { return c.name == "cahp-pearl/test09" })
	assert.Equal(t, 1, ran)
}
