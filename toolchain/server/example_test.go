package server_test

import (
	"context"
	"fmt"
	"log"

	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain"
	"github.com/vsp/vsp/toolchain/client"
	"github.com/vsp/vsp/toolchain/server"
)

// The server keeps its program, and the client its input.
func ExampleBind() {
	program := must(toolchain.Compile([]string{"../client/testdata/price.c"}, toolchain.Options{}))
	signature := must(program.Signature())

	secret := client.NewSecretKey(tfhe.InsecureParameters()) // use tfhe.DefaultParameters() for real data
	key, arguments := secret.NewBootstrapKey(nil), must(secret.EncryptArguments(signature, []byte(`{"count": 7}`)))

	job := must(server.Bind(key, program, arguments, "price"))
	result, _, err := server.Run(context.Background(), key, job, must(program.Bound()), server.Options{})
	if err != nil {
		log.Fatal(err)
	}

	fmt.Printf("%s\n", must(secret.Decrypt(result, nil)).Outputs)
	// Output: map[price:128]
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
