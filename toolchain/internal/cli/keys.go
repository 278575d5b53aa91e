package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/spf13/pflag"

	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain/internal/atomicfile"
	"github.com/vsp/vsp/toolchain/internal/progress"
	"github.com/vsp/vsp/toolchain/internal/protocol"
)

var genkeyCommand = Command{
	Name:     "genkey",
	Usage:    "-o secret.key",
	Summary:  "Make a secret key",
	Details:  "Only you can read the file, and vsp never overwrites it. Keep it, and never send it to anyone.",
	Example:  "vsp genkey -o secret.key",
	Required: []string{"output"},
	Setup: func(flags *pflag.FlagSet) Action {
		output := flags.StringP("output", "o", "", "the new key's `FILE`")
		parameters := addParametersFlag(flags)
		return func(e *Env, _ []string) error {
			if isStandardOutput(*output) {
				return Usagef("a secret key goes to a file, not to standard output")
			}
			key := protocol.NewSecretKey(parameters())
			err := atomicfile.WritePrivate(*output, key.Write)
			if errors.Is(err, fs.ErrExist) {
				return fmt.Errorf("%s already exists, and a secret key never overwrites a file; choose another name, or delete it yourself", *output)
			}
			e.WarnIfInsecure(key.Owner)
			return err
		}
	},
}

var genbkeyCommand = Command{
	Name:     "genbkey",
	Usage:    "-i secret.key -o boot.key",
	Summary:  "Make the bootstrapping key that a server computes with",
	Details:  "This key is safe to send: it lets the server compute, but not decrypt. One serves for any number of jobs.",
	Example:  "vsp genbkey -i secret.key -o boot.key",
	Required: []string{"input", "output"},
	Setup: func(flags *pflag.FlagSet) Action {
		input := flags.StringP("input", "i", "", "the secret key's `FILE`")
		output := flags.StringP("output", "o", "", "the bootstrapping key's `FILE`")
		return func(e *Env, _ []string) error {
			secret, err := readSecretKey(*input)
			if err != nil {
				return err
			}
			if err := CheckOutput(*output); err != nil {
				return err
			}
			e.WarnIfInsecure(secret.Owner)
			return e.writeOutput(*output, makeBootstrapKey(e.Stderr, secret).Write)
		}
	},
}

// addParametersFlag returns a function that gives the parameters which the user chose.
func addParametersFlag(flags *pflag.FlagSet) func() tfhe.Parameters {
	insecure := flags.Bool("insecure-test-parameters", false, "use toy parameters, which are fast and hide NOTHING")
	return func() tfhe.Parameters {
		if *insecure {
			return tfhe.InsecureParameters()
		}
		return tfhe.DefaultParameters()
	}
}

// WarnIfInsecure says so when a file has the parameters for tests.
func (e *Env) WarnIfInsecure(owner protocol.Owner) {
	if owner.Parameters.Insecure() {
		e.warnf("the key has insecure test parameters: anyone can decrypt what it encrypts")
	}
}

func makeBootstrapKey(messages io.Writer, secret *protocol.SecretKey) *protocol.BootstrapKey {
	const steps = 100
	meter := progress.Start(messages, "making the bootstrapping key", steps, progress.Percent)
	defer meter.Stop()
	return secret.NewBootstrapKey(func(done, total int) { meter.Set(int64(steps * done / total)) })
}

func readSecretKey(path string) (*protocol.SecretKey, error) {
	return ReadFile(path, protocol.ReadSecretKey)
}
