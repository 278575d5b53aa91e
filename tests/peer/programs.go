package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// measurePaper runs the paper's programs from source to result. try fails unless registers and RAM are as in plaintext.
func measurePaper(b *bench) error {
	now, _, err := b.tools()
	if err != nil {
		return err
	}
	fmt.Println("The paper's programs by vsp try, with keys")
	for _, p := range []struct{ name, input, result string }{
		{"fib", "5", "5"}, {"hamming", "10 10 10 10 de ad be ef", "24"}, {"bf", "++++[>++++++++++<-]>++", "42"},
	} {
		for _, core := range [][2]string{{"pearl", "x8"}, {"rv32", "x10"}} {
			output, took, err := now.run(append([]string{"try", "--cpu", core[0], examples + p.name + ".c"}, strings.Fields(p.input)...)...)
			if err != nil {
				return err
			}
			if !strings.Contains(output, "\n"+core[1]+"\t"+p.result+"\n") {
				return fmt.Errorf("%s should give %s:\n%s", p.name, p.result, output)
			}
			fmt.Printf("  %-8s on %-6s gives %-3s in %4d cycles %7.1f s\n", p.name, core[0], p.result, cyclesOf(output), took.Seconds())
		}
	}
	return nil
}

func cyclesOf(outcome string) (cycles int) {
	_, _ = fmt.Sscanf(outcome, "#cycle\t%d", &cycles) // 0 makes the run fail its comparison
	return cycles
}

// measurePrograms takes the everyday programs from enc to dec: on the first release's Pearl, and now on their best core.
func measurePrograms(b *bench) error {
	now, first, err := b.tools()
	if err != nil {
		return err
	}
	// The first release has no such header. Its inputs must not be folded into the code.
	if err := os.WriteFile(first.path("vsp.h"), []byte("#define VSP_INPUT volatile\n#define VSP_OUTPUT\n"), 0o600); err != nil {
		return err
	}
	sources, err := filepath.Glob(examples + "inputs/*.c")
	if err != nil {
		return err
	}
	fmt.Printf("Everyday programs, from enc to dec\n  %-10s %22s %28s\n", "", firstRelease+", pearl", "now")
	logSum := 0.0
	for _, source := range sources {
		core, err := bestCore(now, source)
		if err != nil {
			return err
		}
		oldCycles, oldTime, err := timeProgram(first, "-I", first.dir, source)
		if err != nil {
			return err
		}
		cycles, took, err := timeProgram(now, "--cpu", core, source)
		if err != nil {
			return err
		}
		ratio := oldTime.Seconds() / took.Seconds()
		logSum += math.Log(ratio)
		fmt.Printf("  %-10s %5d cycles %7.1f s   %-6s %5d cycles %6.1f s %6.2fx\n",
			filepath.Base(source), oldCycles, oldTime.Seconds(), core, cycles, took.Seconds(), ratio)
	}
	fmt.Printf("  geometric mean %.2fx\n", math.Exp(logSum/float64(len(sources))))
	return nil
}

// bestCore returns the processor that `vsp compare` predicts to be fastest.
func bestCore(t tool, source string) (string, error) {
	output, _, err := t.run("compare", "--json", source)
	if err != nil {
		return "", err
	}
	var report struct{ Cores []struct{ Core string } } // the fastest first
	if err := json.Unmarshal([]byte(output), &report); err != nil {
		return "", err
	}
	for _, row := range report.Cores {
		if row.Core != "circuit" {
			return row.Core, nil
		}
	}
	return "", fmt.Errorf("no core runs %s", source)
}

// timeProgram compiles a program, and times its encrypted run, which must print what the one in plaintext does.
func timeProgram(t tool, compile ...string) (cycles int, took time.Duration, err error) {
	want, _, err := t.runAll(append([]string{"cc", "-o", t.path("program")}, compile...), []string{"emu", t.path("program")})
	if err != nil {
		return 0, 0, err
	}
	cycles = cyclesOf(want)
	got, took, err := t.runAll(t.encrypt("program"), t.advance("run", "job.enc", cycles), t.decrypt())
	if err == nil && got != want {
		err = fmt.Errorf("%s: %v decrypts to\n%s\nand not to\n%s", t.name, compile, got, want)
	}
	return cycles, took, err
}
