package blueprint_test

import (
	"fmt"

	"github.com/vsp/vsp/eval/blueprint"
)

func ExampleLoad() {
	design, err := blueprint.Load("testdata/recorder.hcl", blueprint.Options{Variables: map[string]string{"words": "8"}})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, memory := range design.Netlist.Memories {
		fmt.Println(memory.Name, memory.Bits())
	}
	// Output:
	// table 40
	// log 40
}
