package yosys_test

import (
	"fmt"
	"strings"

	"github.com/vsp/vsp/synth/yosys"
)

func ExampleRead() {
	const text = `{"modules": {"toggle": {
		"ports": {"clk": {"direction": "input", "bits": [2]}, "q": {"direction": "output", "bits": [3]}},
		"cells": {
			"invert": {"type": "$_NOT_", "connections": {"A": [3], "Y": [4]}},
			"store": {"type": "$_DFF_P_", "connections": {"C": [2], "D": [4], "Q": [3]}}}}}}`
	file, err := yosys.Read("toggle.json", strings.NewReader(text), yosys.ReadOptions{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(file.Netlist.Name, file.Netlist.Clock, file.Cells)
	// Output: toggle clk map[$_DFF_P_:1 $_NOT_:1]
}
