package ruby_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/ruby"
)

func Example() {
	core, err := ruby.New(cores.Config{})
	if err != nil {
		log.Fatal(err)
	}
	for _, signal := range core.Signals {
		if stage, found := strings.CutSuffix(signal.Name, ".valid"); found {
			fmt.Print(stage, " ")
		}
	}
	// Output: IF ID EX MEM WB
}
