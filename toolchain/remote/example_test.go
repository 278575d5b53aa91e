package remote_test

import (
	"context"
	"fmt"
	"log"

	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain"
	"github.com/vsp/vsp/toolchain/client"
	"github.com/vsp/vsp/toolchain/remote"
)

func Example() {
	ctx := context.Background()
	program := must(toolchain.Compile([]string{"../client/testdata/price.c"}, toolchain.Options{}))
	secret := client.NewSecretKey(tfhe.InsecureParameters()) // use tfhe.DefaultParameters() for real data
	job := must(secret.Encrypt(must(program.WithInputs([]byte(`{"count": 5}`)))))

	service := must(remote.Dial(ctx, profile, remote.Options{})) // the file from 'vsp serve add-client'
	defer service.Close()
	must(service.Register(ctx, secret.NewBootstrapKey(nil)))
	id := must(service.Submit(ctx, job, must(program.Bound())))
	fmt.Println(must(service.Wait(ctx, id, nil)).State)

	answer := must(secret.Decrypt(must(service.Fetch(ctx, id)), program))
	fmt.Printf("%s\n", answer.Outputs["price"])
	// Output:
	// finished
	// 120
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}
