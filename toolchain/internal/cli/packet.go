package cli

import (
	"github.com/spf13/pflag"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth"
)

var packetEncCommand = command{
	name:    "packet enc",
	usage:   "DESIGN -k secret.key -i in.toml -o in.enc",
	summary: "Encrypt the inputs of a circuit",
	details: designHelp + "\n" +
		"The file carries the design in plaintext, and shows how long each input is. 'vsp eval -bkey' evaluates it.",
	example:  "vsp packet enc adder.json -k secret.key --set a=5 --set b=7 -o in.enc",
	required: []string{"key", "output"},
	operands: operands{min: 1, max: 1},
	setup: func(flags *pflag.FlagSet) action {
		key := flags.StringP("key", "k", "", "the secret key's `FILE`")
		inputs := addInputFlags(flags, "the input packet's `FILE`")
		output := flags.StringP("output", "o", "", "the encrypted packet's `FILE`")
		designs := addDesignFlags(flags)
		return func(e *env, args []string) error {
			secret, err := readSecretKey(*key)
			if err != nil {
				return err
			}
			if err := checkOutput(*output, args[0], inputs.path); err != nil {
				return err
			}
			design, in, err := inputs.prepare(e, designs, args[0])
			if err != nil {
				return err
			}
			// Loading the packet in plaintext tells its faults from those of the design.
			if _, err := eval.NewSimulator(design, in); err != nil {
				return inputs.blame(err)
			}
			job, err := secret.Encrypt(cleanedDesign(design), in, "")
			if err != nil {
				return inFile(args[0], err)
			}
			e.warnIfInsecure(secret.Owner)
			return e.writeOutput(*output, job.Write)
		}
	},
}

var packetDecCommand = command{
	name:     "packet dec",
	usage:    "-k secret.key -i out.enc [-o out.toml]",
	summary:  "Decrypt the results of a circuit",
	details:  "Without -o, the outputs are printed as numbers.",
	example:  "vsp packet dec -k secret.key -i out.enc -o out.toml",
	required: []string{"key", "input"},
	setup: func(flags *pflag.FlagSet) action {
		key := flags.StringP("key", "k", "", "the secret key's `FILE`")
		input := flags.StringP("input", "i", "", "the encrypted result's `FILE`")
		output := flags.StringP("output", "o", "", "the result packet's `FILE`")
		return func(e *env, _ []string) error {
			secret, err := readSecretKey(*key)
			if err != nil {
				return err
			}
			if err := checkOutput(*output, *input); err != nil {
				return err
			}
			result, err := readResult(*input)
			if err != nil {
				return err
			}
			out, err := secret.Decrypt(result)
			if err != nil {
				return inFile(*input, err)
			}
			return e.writePacket(*output, out)
		}
	},
}

// cleanedDesign is a design without the constant and unread logic that would cost time under encryption.
func cleanedDesign(design *eval.Design) *eval.Design {
	return &eval.Design{Netlist: synth.Clean(design.Netlist, synth.Options{}), Reset: design.Reset}
}
