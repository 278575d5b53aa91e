package yosys

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/synth/netlist"
)

// moduleJSON spells a module from short lines, one for each entry. A list of bits is like 2,5-8,x,one,zero.
//
//	input|output|inout NAME BITS
//	net NAME BITS [INIT]
//	memory NAME WIDTH OFFSET SIZE
//	top
//	TYPE PORT=BITS... PARAMETER:NUMBER... PARAMETER:'DIGITS...
func moduleJSON(name, lines string) string {
	sections := map[string][]string{}
	add := func(section, format string, args ...any) {
		sections[section] = append(sections[section], fmt.Sprintf(format, args...))
	}
	for line := range strings.FieldsFuncSeq(lines, func(r rune) bool { return r == ';' || r == '\n' }) {
		switch f := append(strings.Fields(line), "", "", "", ""); f[0] {
		case "":
		case "top", "blackbox":
			add("attributes", `%q: 1`, f[0])
		case "input", "output", "inout":
			add("ports", `%q: {"direction": %q, "bits": %s}`, f[1], f[0], bitsJSON(f[2]))
			add("netnames", `%q: {"bits": %s}`, f[1], bitsJSON(f[2]))
		case "net":
			add("netnames", `%q: {"bits": %s, "attributes": {"init": %q}}`, f[1], bitsJSON(f[2]), f[3])
		case "memory":
			add("memories", `%q: {"width": %s, "start_offset": %s, "size": %s}`, f[1], f[2], f[3], f[4])
		default:
			add("cells", `"c%d": %s`, len(sections["cells"]), cellJSON(f[0], f[1:len(f)-4]))
		}
	}
	var parts []string
	for _, section := range []string{"attributes", "ports", "cells", "memories", "netnames"} {
		parts = append(parts, fmt.Sprintf("%q: {%s}", section, strings.Join(sections[section], ",\n")))
	}
	return fmt.Sprintf("%q: {%s}", name, strings.Join(parts, ",\n"))
}

func cellJSON(kind string, fields []string) string {
	var connections, parameters []string
	for _, field := range fields {
		if port, bits, ok := strings.Cut(field, "="); ok {
			connections = append(connections, fmt.Sprintf("%q: %s", port, bitsJSON(bits)))
		} else if name, digits, ok := strings.Cut(field, ":'"); ok {
			parameters = append(parameters, fmt.Sprintf("%q: %q", name, digits))
		} else {
			parameters = append(parameters, `"`+strings.Replace(field, ":", `": `, 1))
		}
	}
	return fmt.Sprintf(`{"type": %q, "parameters": {%s}, "attributes": {"src": "top.v:7.3-7.9"}, "connections": {%s}}`,
		kind, strings.Join(parameters, ", "), strings.Join(connections, ", "))
}

func bitsJSON(list string) string {
	var bits []string
	for item := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
		if constant, ok := map[string]string{"zero": "0", "one": "1", "x": "x", "z": "z"}[item]; ok {
			bits = append(bits, strconv.Quote(constant))
			continue
		}
		first, last, _ := strings.Cut(item, "-")
		from, _ := strconv.Atoi(first)
		to, _ := strconv.Atoi(last)
		for i := range min(max(to-from, 0), 100_000) + 1 {
			bits = append(bits, strconv.Itoa(from+i))
		}
	}
	return "[" + strings.Join(bits, ",") + "]"
}

func fileJSON(modules ...string) string { return `{"modules": {` + strings.Join(modules, ",\n") + "}}" }

func topJSON(lines string) string { return fileJSON(moduleJSON("top", lines)) }

func readText(text string) (*File, error) {
	return Read("f.json", strings.NewReader(text), ReadOptions{})
}

func mustRead(t testing.TB, text string) *netlist.Netlist {
	t.Helper()
	file, err := readText(text)
	require.NoError(t, err)
	return file.Netlist
}

// runCycles gives each cycle's inputs in the order of the ports, and returns the first output of each cycle.
func runCycles(n *netlist.Netlist, cycles ...[]uint64) (outputs []uint64) {
	sim := netlist.NewSimulator(n)
	for _, inputs := range cycles {
		for p, port := range n.Inputs {
			for i, bit := range port.Bits {
				sim.Set(bit, netlist.AllLanes(inputs[p]>>i&1 != 0))
			}
		}
		sim.Settle()
		outputs = append(outputs, sim.Uint(n.Outputs[0].Bits, 0))
		sim.Tick()
	}
	return outputs
}

type cycles = [][]uint64
