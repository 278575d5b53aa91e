package riscv_test

import (
	"encoding/binary"
	"fmt"
	"log"

	"github.com/vsp/vsp/cores/riscv"
)

func Example() {
	var rom []byte
	for _, word := range []uint32{0x00600513, 0x00700593, 0x02b50533, 0x0000006f} {
		in, _ := riscv.Decode(word)
		fmt.Println(in)
		rom = binary.LittleEndian.AppendUint32(rom, word)
	}
	machine, err := riscv.NewMachine(rom, make([]byte, 16))
	if err != nil {
		log.Fatal(err)
	}
	if err := machine.Run(100); err != nil {
		log.Fatal(err)
	}
	fmt.Println(riscv.A0, "=", machine.Regs[riscv.A0])
	// Output:
	// addi a0, zero, 6
	// addi a1, zero, 7
	// mul a0, a0, a1
	// jal zero, 0
	// a0 = 42
}
