package toolchain_test

import (
	"fmt"
	"log"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/pearl"
	"github.com/vsp/vsp/toolchain"
)

func Example() {
	core, err := pearl.New(cores.Config{}) // or a core of your own
	if err != nil {
		log.Fatal(err)
	}
	program, err := toolchain.Compile([]string{"examples/fib.c"}, toolchain.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := program.Emulate(core, 1000, "9")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Registers[8])
	// Output: 34
}
