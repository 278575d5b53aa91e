package cli

import (
	"github.com/spf13/pflag"

	"github.com/vsp/vsp/eval/packet"
	"github.com/vsp/vsp/toolchain/internal/computer"
)

var plainpacketCommand = command{
	name:     "plainpacket",
	usage:    "-i PROG -o in.toml ARGS...",
	summary:  "Write a program's ROM and RAM images as a packet",
	details:  "The packet holds the arguments too. It is an input for 'vsp eval' and for Iyokan.",
	example:  "vsp plainpacket -i fib -o in.toml 5",
	required: []string{"input"},
	operands: operands{program: true},
	setup: func(flags *pflag.FlagSet) action {
		input := flags.StringP("input", "i", "", "the executable's `FILE`")
		output := flags.StringP("output", "o", "", "the packet's `FILE` (default: standard output)")
		cpu := addCPUFlags(flags, builtFor)
		return func(e *env, args []string) error {
			program, _, err := cpu.load(*input)
			if err != nil {
				return err
			}
			if err := checkOutput(*output, *input); err != nil {
				return err
			}
			rom, ram, err := program.Load(args)
			if err != nil {
				return inFile(*input, err)
			}
			return e.writeBytes(*output, packet.Format(computer.Packet(rom, ram)))
		}
	},
}
