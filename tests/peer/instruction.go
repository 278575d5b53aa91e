package main

import (
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/cores/pearl"
	"github.com/vsp/vsp/cores/ruby"
	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/blueprint"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/toolchain"
)

// Every machine runs the paper's longest program.
const workload, workloadInput = "../../toolchain/examples/bf.c", "++++[>++++++++++<-]>++"

type setup struct {
	name    string
	core    func(cores.Config) (*netlist.Netlist, error)
	size    int
	options eval.Options
	turn    int // cycles, enough to take in the refreshes that come now and then
}

// A processor is a contender whose operation is a cycle.
type processor struct {
	contender
	cyclesPerInstruction float64
	predicted            time.Duration
}

func measureInstruction(b *bench) error {
	two := eval.Options{Threads: 2}
	setups := []setup{
		{"pearl", pearl.New, 512, two, 8},
		{"pearl, one thread", pearl.New, 512, eval.Options{Threads: 1}, 8},
		{"pearl, 4 KiB memories", pearl.New, 4096, two, 8},
		{"ruby", ruby.New, 512, two, 8},
		{"pearl, ten gates", pearl.New, 512, eval.Options{Threads: 2, Mapping: eval.Gates}, 1},
	}
	costs, contenders := eval.MeasureCosts(b.key), []contender{b.peerGate}
	var processors []processor
	for _, s := range setups {
		p, err := b.processor(s, costs)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		processors, contenders = append(processors, p), append(contenders, p.contender)
	}
	medians, err := b.alternate(contenders...)
	if err != nil {
		return err
	}
	peerGate, cycles := medians[0].Seconds(), medians[1:]
	fmt.Printf("Encrypted bf.c, on two threads, refreshes included (a peer gate is %.2f ms)\n", peerGate*1000)
	fmt.Printf("  %-24s %10s %10s %14s %11s\n", "", "predicted", "a cycle", "an instruction", "peer gates")
	for i, p := range processors {
		instruction := cycles[i].Seconds() * p.cyclesPerInstruction
		fmt.Printf("  %-24s %8.3f s %8.3f s %12.3f s %11.1f\n", p.name, p.predicted.Seconds(), cycles[i].Seconds(), instruction, instruction/peerGate)
	}
	fmt.Printf("Two threads are %.2fx as fast as one; 4 KiB memories cost %.2fx as much as 512 bytes\n",
		cycles[1].Seconds()/cycles[0].Seconds(), cycles[2].Seconds()/cycles[0].Seconds())
	return nil
}

func (b *bench) processor(s setup, costs eval.Costs) (p processor, err error) {
	core, err := s.core(cores.Config{ROMSize: s.size, RAMSize: s.size})
	if err != nil {
		return p, err
	}
	in, cyclesPerInstruction, err := loadWorkload(core, s.size)
	if err != nil {
		return p, err
	}
	design, err := blueprint.Processor(core)
	if err != nil {
		return p, err
	}
	program, err := eval.Compile(design, b.key.Parameters(), s.options)
	if err != nil {
		return p, err
	}
	state, err := eval.Encrypt(design, b.secret, in)
	if err != nil {
		return p, err
	}
	machine, err := eval.NewMachine(program, b.key, state)
	if err != nil {
		return p, err
	}
	plain, err := eval.NewSimulator(design, in)
	return processor{cyclesPerInstruction: cyclesPerInstruction, predicted: program.Predict(costs), contender: contender{
		name: s.name, operations: s.turn,
		turn: func() {
			for range s.turn {
				machine.Step()
			}
		},
		correct: func() bool {
			for plain.Cycles() < machine.Cycles() {
				plain.Step()
			}
			got, err := machine.State().Decrypt(b.secret)
			return err == nil && reflect.DeepEqual(got, plain.Result())
		},
	}}, err
}

// loadWorkload returns the workload's memories, and its cycles per instruction on a core.
func loadWorkload(core *netlist.Netlist, size int) (*eval.Packet, float64, error) {
	const limit = 100_000
	program, err := toolchain.Compile([]string{workload}, toolchain.Options{ROMSize: size, RAMSize: size})
	if err != nil {
		return nil, 0, err
	}
	result, err := program.Emulate(core, limit, workloadInput)
	if err != nil {
		return nil, 0, err
	}
	rom, ram, err := program.Load(workloadInput)
	if err != nil {
		return nil, 0, err
	}
	in := &eval.Packet{
		ROM: []eval.Entry{{Name: "rom", Size: 8 * size, Bytes: rom}},
		RAM: []eval.Entry{{Name: "ram", Size: 8 * size, Bytes: ram}},
	}
	model, err := cahp.NewMachine(slices.Clone(rom), slices.Clone(ram))
	if err != nil {
		return nil, 0, err
	}
	err = model.Run(limit)
	return in, float64(result.Cycles) / float64(model.Steps), err
}
