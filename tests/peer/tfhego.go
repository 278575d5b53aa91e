package main

import (
	peer "github.com/sp301415/tfhe-go/tfhe"
	"github.com/sp301415/tfhe-go/xtfhe"
)

// peerTurn is long enough for the peer to warm the caches that the other contenders have used.
const peerTurn = 8

func newPeerGate() contender {
	params := peer.ParamsBinary.Compile()
	client := peer.NewBinaryEncryptor(params)
	server := peer.NewBinaryEvaluator(params, client.GenEvaluationKeyParallel())
	a, b, out := client.EncryptLWEBool(true), client.EncryptLWEBool(false), client.EncryptLWEBool(false)
	return contender{
		name: "tfhe-go gate, ParamsBinary", operations: peerTurn,
		turn: func() {
			for range peerTurn {
				server.NANDAssign(a, b, out)
			}
		},
		correct: func() bool { return client.DecryptLWEBool(out) },
	}
}

func newPeerCircuitBootstrap() contender {
	params := xtfhe.ParamsCircuitBootstrapMedium.Compile()
	client := peer.NewEncryptor(params.BaseParameters())
	key := xtfhe.NewCircuitBootstrapKeyGenerator(params, client.SecretKey).GenCircuitBootstrapKey()
	server := xtfhe.NewCircuitBootstrapper(params, client.GenEvaluationKeyParallel(), key)
	bit, one := client.EncryptLWE(1), client.EncryptGLWE([]int{1})
	out := peer.NewFourierGGSWCiphertext(params.BaseParameters(), params.OutputParameters())
	return contender{
		name: "tfhe-go, medium", operations: peerTurn,
		turn: func() {
			for range peerTurn {
				server.CircuitBootstrapAssign(bit, out)
			}
		},
		correct: func() bool { return client.DecryptGLWE(server.ExternalProductGLWE(out, one))[0] == 1 },
	}
}
