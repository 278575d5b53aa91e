package client_test

import (
	"context"
	"fmt"
	"log"

	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain"
	"github.com/vsp/vsp/toolchain/client"
	"github.com/vsp/vsp/toolchain/server"
)

func Example() {
	program := must(toolchain.Compile([]string{"testdata/price.c"}, toolchain.Options{}))
	secret := client.NewSecretKey(tfhe.InsecureParameters()) // use tfhe.DefaultParameters() for real data
	job := must(secret.Encrypt(must(program.WithInputs([]byte(`{"count": 10000}`)))))

	// The server gets the bootstrapping key, the job and a number of cycles.
	result, _, err := server.Run(context.Background(), secret.NewBootstrapKey(nil), job, must(program.Bound()), server.Options{})
	if err != nil {
		log.Fatal(err)
	}

	answer := must(secret.Decrypt(result, program))
	fmt.Printf("%s %s\n", answer.Main, answer.Outputs["price"])
	// Output: 1 40100
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
