package main

import (
	"fmt"
	"os"
	"os/exec"
)

// measureArithmetic times one encrypted evaluation of three circuits. The first release reads only Yosys's JSON.
func measureArithmetic(b *bench) error {
	const epfl = root + "/../shared/data/epfl/"
	now, first, err := b.tools()
	if err != nil {
		return err
	}
	if _, err := os.Stat(epfl); err != nil {
		fmt.Println("The EPFL circuits are absent, so arithmetic is not timed")
		return nil
	}
	product := "module product(input [15:0] a, b, output [31:0] y); assign y = a * b; endmodule\n"
	if err := os.WriteFile(now.path("product.v"), []byte(product), 0o600); err != nil {
		return err
	}
	for _, c := range [][2]string{
		{"adder", "read_aiger " + epfl + "adder.aig"}, {"voter", "read_aiger " + epfl + "voter.aig"},
		{"product", "read_verilog " + now.path("product.v")},
	} {
		file := now.path(c[0] + ".json")
		if output, err := exec.Command("yosys", "-q", "-p", c[1]+"; write_json "+file).CombinedOutput(); err != nil {
			return fmt.Errorf("yosys: %w\n%s", err, output)
		}
		// The first release maps anew in each turn, so there is only one.
		times, err := b.alternate(1, timeCycle(first, c[0], file+" -c 2"), timeCycle(now, c[0], file+" -c 2"))
		if err != nil {
			return err
		}
		fmt.Printf("  %-8s %6.2f s in %s, and %6.2f s now %6.2fx\n", c[0], times[0].Seconds(), firstRelease, times[1].Seconds(), times[0].Seconds()/times[1].Seconds())
	}
	return nil
}
