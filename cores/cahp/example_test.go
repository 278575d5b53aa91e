package cahp_test

import (
	"fmt"
	"log"

	"github.com/vsp/vsp/cores/cahp"
)

func Example() {
	rom := make([]byte, 512)
	copy(rom, []byte{0x74, 0x58, 0x80, 0x88, 0x0e, 0x00})
	machine, err := cahp.NewMachine(rom, make([]byte, 512))
	if err != nil {
		log.Fatal(err)
	}
	for !machine.Halted {
		next, err := machine.Next()
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(next)
		if err := machine.Step(); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println(machine.Regs[cahp.A0])
	// Output:
	// lsi a0, 21
	// add2 a0, a0
	// hlt
	// 42
}
