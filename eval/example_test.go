package eval_test

import (
	"fmt"
	"log"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/tfhe"
)

// A server adds two numbers that it cannot see.
func Example() {
	n := netlist.New("adder")
	sum, _ := arith.Add(n, n.AddInput("a", 8), n.AddInput("b", 8), netlist.False)
	n.AddOutput("sum", sum)
	design := &eval.Design{Netlist: n}

	// The client makes the keys, and encrypts.
	secret := tfhe.NewSecretKey(tfhe.DefaultParameters())
	key := tfhe.NewBootstrapKey(secret, nil)
	job, err := eval.Encrypt(design, secret, &eval.Packet{Bits: []eval.Entry{
		{Name: "a", Size: 8, Bytes: []byte{19}},
		{Name: "b", Size: 8, Bytes: []byte{23}},
	}})
	if err != nil {
		log.Fatal(err)
	}

	// The server gets the design, the job and the bootstrapping key.
	program, err := eval.Compile(design, key.Parameters(), eval.Options{})
	if err != nil {
		log.Fatal(err)
	}
	machine, err := eval.NewMachine(program, key.Expand(), job)
	if err != nil {
		log.Fatal(err)
	}
	machine.Step()

	result, err := machine.State().Decrypt(secret)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Bits[0].Uint())
	// Output: 42
}
