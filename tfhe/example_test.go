package tfhe_test

import (
	"fmt"

	"github.com/vsp/vsp/tfhe"
)

func ExampleEvaluator_Gates() {
	secret := tfhe.NewSecretKey(tfhe.DefaultParameters())
	a, b := secret.EncryptPhase(tfhe.GateTrue), secret.EncryptPhase(-tfhe.GateTrue)

	// The server gets only the bootstrapping key and the ciphertexts.
	server := tfhe.NewEvaluator(tfhe.NewBootstrapKey(secret, nil).Expand())
	sum, carry := tfhe.NewTLWE(secret.Parameters()), tfhe.NewTLWE(secret.Parameters())
	server.Gates(
		tfhe.GateCall{Gate: tfhe.Xor, Dst: sum, A: a, B: b},
		tfhe.GateCall{Gate: tfhe.And, Dst: carry, A: a, B: b},
	)

	fmt.Println(secret.Phase(sum) > 0, secret.Phase(carry) > 0)
	// Output: true false
}

// An encrypted address bit picks one of two rows of a memory.
func ExampleEvaluator_CircuitBootstrap() {
	secret := tfhe.NewSecretKey(tfhe.InsecureParameters())
	key := tfhe.NewBootstrapKey(secret, nil).Expand()
	row0 := secret.Encrypt([]bool{false, false, true}).Expand()
	row1 := secret.Encrypt([]bool{true, true, false}).Expand()
	address := secret.EncryptPhase(tfhe.ParityTrue)

	server, selector, word := tfhe.NewEvaluator(key), tfhe.NewTRGSW(key), tfhe.NewTRLWE(key.Parameters())
	server.CircuitBootstrap([]*tfhe.TRGSW{selector}, []*tfhe.TLWE{address})
	server.CMuxTRLWE(word, selector, row0, row1)

	fmt.Println(secret.DecryptBits(word)[:3])
	// Output: [true true false]
}

// How many CMUXes may a bit pass through between two circuit bootstraps?
func ExampleNoise() {
	noise := tfhe.DefaultParameters().Noise()
	depth := 1.0
	for tfhe.FailureProbability(2*depth*noise.Product+noise.CircuitInput, 0.25) < 0x1p-64 {
		depth *= 2
	}
	fmt.Println(depth)
	// Output: 32768
}
