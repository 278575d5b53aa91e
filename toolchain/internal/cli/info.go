package cli

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/isa"
	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/variables"
)

var infoCommand = Command{
	Name:     "info",
	Usage:    "FILE",
	Summary:  "Say what a key, an encrypted file or an executable is",
	Details:  "It checks the whole file, and needs no key: of an encrypted file it shows what a server can see.",
	Example:  "vsp info job.enc",
	Operands: Operands{Min: 1, Max: 1},
	Setup: func(flags *pflag.FlagSet) Action {
		asJSON := flags.Bool("json", false, "print JSON")
		return func(e *Env, args []string) error {
			facts, err := ReadFile(args[0], describeContainer)
			if errors.Is(err, protocol.ErrNotContainer) {
				facts, err = describeExecutable(args[0], err)
			}
			if err != nil {
				return err
			}
			if *asJSON {
				return json.NewEncoder(e.Stdout).Encode(facts)
			}
			facts.print(e.Stdout)
			return nil
		}
	},
}

// fileFacts is what info knows of a file. What does not apply is zero.
type fileFacts struct {
	Kind          string   `json:"kind"`
	Version       int      `json:"format_version,omitempty"`
	Size          int64    `json:"bytes,omitempty"`
	Parameters    string   `json:"parameters,omitempty"`
	KeyID         string   `json:"key_id,omitempty"`
	Passphrase    bool     `json:"passphrase,omitempty"`
	Core          string   `json:"core,omitempty"`
	ISA           string   `json:"instruction_set,omitempty"`
	Circuit       string   `json:"circuit,omitempty"`
	ROMSize       int      `json:"rom_size,omitempty"`
	RAMSize       int      `json:"ram_size,omitempty"`
	Code          int      `json:"code_bytes,omitempty"`
	Data          int      `json:"data_bytes,omitempty"`
	ArgumentSize  int      `json:"argument_size,omitempty"`
	ArgumentCount int      `json:"argument_count,omitempty"`
	InputSize     int      `json:"input_bytes,omitempty"`
	Inputs        []string `json:"inputs,omitempty"`
	Outputs       []string `json:"outputs,omitempty"`
	Cycles        *int     `json:"cycles,omitempty"`
	CyclesLeft    int      `json:"cycles_left,omitempty"`
	Reveals       []string `json:"reveals,omitempty"`
	SecurityBits  int      `json:"security_bits,omitempty"`
	Advice        string   `json:"advice,omitempty"`
	Warning       string   `json:"warning,omitempty"`
}

func describeExecutable(path string, otherwise error) (*fileFacts, error) {
	program, err := readExecutable(path)
	if err != nil {
		return nil, Hintf(otherwise, "nor is it a whole executable")
	}
	facts := &fileFacts{Kind: "executable", ROMSize: program.ROMSize, RAMSize: program.RAMSize, Code: len(program.ROM), Data: len(program.RAM)}
	if program.ISA != isa.CAHP { // scripts that read what info says of CAHPv3's expect no such line
		facts.ISA = program.ISA.Name
	}
	table := variables.Of(program)
	facts.Inputs, facts.Outputs = declarations(table.Inputs()), declarations(table.Outputs())
	return facts, nil
}

func declarations(marked []variables.Variable) (all []string) {
	for _, variable := range marked {
		all = append(all, variables.Declaration{Name: variable.Name, Type: variable.Type}.String())
	}
	return all
}

func describeContainer(file io.Reader) (*fileFacts, error) {
	r := bufio.NewReader(file)
	start, err := r.Peek(protocol.HeaderSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	h, err := protocol.ReadHeader(bytes.NewReader(start))
	if err != nil {
		return nil, err
	}
	facts := &fileFacts{Kind: h.Kind.String(), Version: h.Version, Size: h.Size, Parameters: h.Parameters.String(), KeyID: h.KeyID.String()}
	facts.SecurityBits = h.Parameters.SecurityBits()
	if !h.Parameters.Insecure() { // whose name says it all
		facts.Advice = h.Owner().Weakness()
	}
	switch h.Kind {
	case protocol.KindJob, protocol.KindSnapshot:
		job, err := protocol.ReadJob(r, protocol.Limits{})
		if err != nil {
			return nil, err
		}
		facts.addRun(job.Core, job.Design, job.Cycles(), job.Reveal)
		facts.CyclesLeft = max(0, job.Target-job.Cycles())
		if job.Reveal != nil {
			facts.Warning = "it holds the server's program: never send it to the client"
		}
	case protocol.KindResult:
		result, err := protocol.ReadResult(r)
		if err != nil {
			return nil, err
		}
		facts.addRun(result.Core, result.Design(), result.Cycles, result.Reveal)
	case protocol.KindArguments:
		arguments, err := protocol.ReadArguments(r)
		if err != nil {
			return nil, err
		}
		facts.RAMSize, facts.ArgumentSize = arguments.RAMSize, arguments.Size
		facts.ArgumentCount, facts.InputSize = arguments.Count, arguments.InputSize
	case protocol.KindSecretKey:
		facts.Passphrase, facts.Warning = h.HasPassphrase, "it must never be sent to anyone"
		fallthrough
	default:
		_, err = protocol.Verify(r, protocol.MaxFileSize)
	}
	return facts, err
}

func (f *fileFacts) addRun(core string, design *eval.Design, cycles int, reveal []protocol.Output) {
	f.Core, f.Cycles = core, &cycles
	if design != nil && core == "" {
		f.Circuit = design.Netlist.Name
	} else if design != nil {
		machine := computer.Of(core, design)
		f.ROMSize, f.RAMSize = machine.ROMSize, machine.RAMSize
	}
	for _, output := range reveal {
		f.Reveals = append(f.Reveals, output.Name)
	}
}

func (f *fileFacts) print(w io.Writer) {
	text := func(label, value string) {
		if value != "" {
			fmt.Fprintf(w, "%-16s%s\n", label, value)
		}
	}
	number := func(label string, value int64, unit string) {
		if value != 0 {
			text(label, fmt.Sprint(value)+unit)
		}
	}
	text("kind", f.Kind)
	number("format version", int64(f.Version), "")
	number("size", f.Size, " bytes")
	text("parameters", f.Parameters)
	text("key id", f.KeyID)
	if f.Passphrase {
		text("passphrase", "yes")
	}
	text("core", f.Core)
	text("instruction set", f.ISA)
	if f.Circuit != "" {
		text("circuit", strconv.Quote(f.Circuit))
	}
	number("ROM", int64(f.ROMSize), " bytes")
	number("RAM", int64(f.RAMSize), " bytes")
	number("code", int64(f.Code), " bytes")
	number("data", int64(f.Data), " bytes")
	number("arguments", int64(f.ArgumentSize), " bytes")
	number("argument count", int64(f.ArgumentCount), "")
	number("inputs", int64(f.InputSize), " bytes")
	text("inputs", strings.Join(f.Inputs, ", "))
	text("outputs", strings.Join(f.Outputs, ", "))
	if f.Cycles != nil {
		text("cycles", strconv.Itoa(*f.Cycles))
	}
	number("cycles left", int64(f.CyclesLeft), "")
	text("reveals", strings.Join(f.Reveals, ", "))
	text("advice", f.Advice)
	text("warning", f.Warning)
}
