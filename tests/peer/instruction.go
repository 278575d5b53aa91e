package main

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/vsp/vsp/cores"
	"github.com/vsp/vsp/cores/cahp"
	"github.com/vsp/vsp/cores/pearl"
	"github.com/vsp/vsp/cores/ruby"
	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/blueprint"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/toolchain"
)

const examples = "../../toolchain/examples/"

// Every machine runs the paper's longest program.
const workload, workloadInput = examples + "bf.c", "++++[>++++++++++<-]>++"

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
	program              *eval.Program
}

func measureInstruction(b *bench) error {
	two := eval.Options{Threads: 2}
	setups := []setup{
		{"pearl", pearl.New, 512, two, 8},
		{"pearl, 4 KiB memories", pearl.New, 4096, two, 8},
		{"ruby", ruby.New, 512, two, 8},
		{"pearl, ten gates", pearl.New, 512, eval.Options{Threads: 2, Mapping: eval.Gates}, 1},
	}
	contenders := []contender{b.peerGate}
	var processors []processor
	for _, s := range setups {
		p, err := b.processor(s)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		processors, contenders = append(processors, p), append(contenders, p.contender)
	}
	costs := eval.MeasureCosts(b.key)
	medians, err := b.alternate(usualRounds, contenders...)
	if err != nil {
		return err
	}
	peerGate, cycles := medians[0].Seconds(), medians[1:]
	fmt.Printf("Encrypted bf.c, on two threads, refreshes included (a peer gate is %.2f ms)\n", peerGate*1000)
	fmt.Printf("  %-24s %10s %10s %14s %11s\n", "", "predicted", "a cycle", "an instruction", "peer gates")
	for i, p := range processors {
		instruction := cycles[i].Seconds() * p.cyclesPerInstruction
		fmt.Printf("  %-24s %8.3f s %8.3f s %12.3f s %11.1f\n", p.name, p.program.Predict(costs).Seconds(), cycles[i].Seconds(), instruction, instruction/peerGate)
	}
	fmt.Printf("4 KiB memories cost %.2fx as much as 512 bytes\n", cycles[1].Seconds()/cycles[0].Seconds())
	return nil
}

// measureThreads takes many short turns, because the ratio is near its limit of 2 and a shared machine drifts.
func measureThreads(b *bench) error {
	const rounds, cycles = 41, 3
	var contenders []contender
	for _, threads := range []int{1, 2} {
		p, err := b.processor(setup{fmt.Sprint("threads: ", threads), pearl.New, 512, eval.Options{Threads: threads}, cycles})
		if err != nil {
			return err
		}
		contenders = append(contenders, p.contender)
	}
	medians, err := b.alternate(rounds, contenders...)
	if err != nil {
		return err
	}
	fmt.Printf("A cycle of pearl takes %.3f s on one thread and %.3f s on two, which are %.2fx as fast\n",
		medians[0].Seconds(), medians[1].Seconds(), medians[0].Seconds()/medians[1].Seconds())
	return nil
}

func (b *bench) processor(s setup) (p processor, err error) {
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
	return processor{cyclesPerInstruction: cyclesPerInstruction, program: program, contender: contender{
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
