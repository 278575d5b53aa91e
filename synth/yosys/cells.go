package yosys

import (
	"strings"

	"github.com/vsp/vsp/synth/arith"
	"github.com/vsp/vsp/synth/netlist"
)

// cellType says what a type of cell is: an instance of a module, a primitive, or something to refuse.
type cellType struct {
	module  *module
	refusal string

	outputs           []string
	clocked, isMemory bool
	cost              func(cellIn) int64 // about how many gates it takes
	build             func(*site)        // nil for a cell that has no effect
}

const remedyBlackBox = "give Yosys the module's Verilog; for a vendor's cells, use `synth` instead of that vendor's script"

func (lib *library) lookUpType(name string) cellType {
	// Files that were written with a cell library loaded declare the primitives as black boxes too.
	if m := lib.byName[name]; m != nil && !m.blackBox && !m.isAbstract() {
		return cellType{module: m}
	}
	for _, family := range []func(string) (cellType, bool){gateType, flopType, latchType, wordType, memoryType} {
		if kind, known := family(name); known {
			return kind
		}
	}
	switch name {
	case "$scopeinfo", "$assert", "$assume", "$cover", "$live", "$fair", "$check", "$print",
		"$specify2", "$specify3", "$specrule", "$input_port", "$overwrite_tag":
		return cellType{cost: costOf(1)}
	case "$fsm":
		return cellType{refusal: "is a state machine in Yosys's own form: run `fsm_map` before `write_json`"}
	case "$anyconst", "$anyseq", "$anyinit", "$allconst", "$allseq", "$initstate", "$equiv", "$future_ff":
		return cellType{refusal: "is for formal verification and has no one value: read the Verilog without -formal"}
	case "$get_tag", "$original_tag":
		return cellType{refusal: "tracks the flow of data, and has no value of its own: run `dft_tag` before `write_json`"}
	case "$connect":
		return cellType{refusal: "joins two nets both ways, as a net with two drivers does: " + remedyTwoDrivers}
	}
	if lib.byName[abstractPrefix+strings.TrimPrefix(name, abstractPrefix)] != nil {
		return cellType{refusal: "is of a module that was never elaborated: " + remedyHierarchy}
	}
	if strings.HasPrefix(name, "$") && !strings.HasPrefix(name, "$paramod") {
		return cellType{refusal: "is of a type that vsp does not know: run `techmap` before `write_json`"}
	}
	return cellType{refusal: "is a black box: " + remedyBlackBox}
}

func costOf(gates int64) func(cellIn) int64 { return func(cellIn) int64 { return gates } }

// costPerBit charges for each bit that a cell connects.
func costPerBit(gates int64) func(cellIn) int64 {
	return func(c cellIn) int64 {
		bits := int64(1)
		for _, conn := range c.module.connections(c.rawCell) {
			bits += int64(conn.nets.len())
		}
		return gates * bits
	}
}

// gateType knows Yosys's single-bit gates. Each of their ports is named by one letter.
func gateType(name string) (cellType, bool) {
	inputs, function := gateFunction(name)
	return cellType{outputs: []string{"Y"}, cost: costOf(int64(max(1, len(inputs)-2))), build: func(s *site) {
		in := make(bus, len(inputs))
		for i := range in {
			in[i] = s.bit(inputs[i : i+1])
		}
		if s.width("Y") > 1 {
			s.failf("has %d bits at Y, where 1 belongs", s.width("Y"))
		}
		s.output("Y", function(s.n, in))
	}}, function != nil
}

func gateFunction(name string) (inputs string, function func(*netlist.Netlist, bus) lit) {
	type graph = *netlist.Netlist
	selector := func(words int) func(graph, bus) lit {
		return func(n graph, in bus) lit { return arith.Select(n, in[words:], split(in[:words], words))[0] }
	}
	switch name {
	case "$_BUF_":
		return "A", func(_ graph, in bus) lit { return in[0] }
	case "$_NOT_":
		return "A", func(_ graph, in bus) lit { return in[0].Not() }
	case "$_AND_":
		return "AB", func(n graph, in bus) lit { return n.And(in[0], in[1]) }
	case "$_NAND_":
		return "AB", func(n graph, in bus) lit { return n.And(in[0], in[1]).Not() }
	case "$_ANDNOT_":
		return "AB", func(n graph, in bus) lit { return n.And(in[0], in[1].Not()) }
	case "$_OR_":
		return "AB", func(n graph, in bus) lit { return n.Or(in[0], in[1]) }
	case "$_NOR_":
		return "AB", func(n graph, in bus) lit { return n.Or(in[0], in[1]).Not() }
	case "$_ORNOT_":
		return "AB", func(n graph, in bus) lit { return n.Or(in[0], in[1].Not()) }
	case "$_XOR_":
		return "AB", func(n graph, in bus) lit { return n.Xor(in[0], in[1]) }
	case "$_XNOR_":
		return "AB", func(n graph, in bus) lit { return n.Xor(in[0], in[1]).Not() }
	case "$_MUX_":
		return "ABS", func(n graph, in bus) lit { return n.Mux(in[2], in[1], in[0]) }
	case "$_NMUX_":
		return "ABS", func(n graph, in bus) lit { return n.Mux(in[2], in[1], in[0]).Not() }
	case "$_MUX4_":
		return "ABCDST", selector(4)
	case "$_MUX8_":
		return "ABCDEFGHSTU", selector(8)
	case "$_MUX16_":
		return "ABCDEFGHIJKLMNOPSTUV", selector(16)
	case "$_AOI3_":
		return "ABC", func(n graph, in bus) lit { return n.Or(n.And(in[0], in[1]), in[2]).Not() }
	case "$_OAI3_":
		return "ABC", func(n graph, in bus) lit { return n.And(n.Or(in[0], in[1]), in[2]).Not() }
	case "$_AOI4_":
		return "ABCD", func(n graph, in bus) lit { return n.Or(n.And(in[0], in[1]), n.And(in[2], in[3])).Not() }
	case "$_OAI4_":
		return "ABCD", func(n graph, in bus) lit { return n.And(n.Or(in[0], in[1]), n.Or(in[2], in[3])).Not() }
	case "$_TBUF_":
		return "AE", func(n graph, in bus) lit { return n.And(in[0], in[1]) }
	}
	return "", nil
}

// split cuts a bus into a number of words of one width.
func split(all bus, count int) []bus {
	words := make([]bus, count)
	for i := range words {
		width := len(all) / count
		words[i] = all[i*width : (i+1)*width]
	}
	return words
}
