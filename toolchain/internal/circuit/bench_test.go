package circuit

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"text/tabwriter"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/tfhe"
)

type keys struct {
	secret     *tfhe.SecretKey
	evaluation *tfhe.EvaluationKey
}

func newKeys() keys {
	secret := tfhe.NewSecretKey(tfhe.DefaultParameters())
	return keys{secret, tfhe.NewBootstrapKey(secret, nil).Expand()}
}

type encryptedRun struct {
	compiling, running time.Duration // the first with the mapping
	threads            int
	work               eval.Work
}

// run evaluates an example encrypted, on its initial values, and checks the answer.
func (k keys) run(t testing.TB, path string) encryptedRun {
	start := time.Now()
	c := compile(t, path)
	program, err := eval.Compile(c.Design(), tfhe.DefaultParameters(), eval.Options{Cycles: 1})
	require.NoError(t, err)
	run := encryptedRun{compiling: time.Since(start), threads: program.Threads(), work: program.Work()}
	state, err := eval.Encrypt(c.Design(), k.secret, Inputs(c.Variables))
	require.NoError(t, err)
	machine, err := eval.NewMachine(program, k.evaluation, state)
	require.NoError(t, err)

	start = time.Now()
	machine.Step()
	run.running = time.Since(start)

	out, err := machine.State().Decrypt(k.secret)
	require.NoError(t, err)
	want, err := c.Evaluate(c.Variables)
	require.NoError(t, err)
	require.Equal(t, want, Outcome(c.Variables, out), path)
	return run
}

// published are other systems' times for the same tasks, and the cores that they ran on.
var published = map[string]struct {
	system         string
	seconds, cores float64
}{
	"auction.c": {"Parasol", 0.625, 64}, "chi.c": {"Parasol", 0.576, 64}, "hamming.c": {"Parasol", 2.7, 64}, "aes.c": {"TFHE", 84, 1},
}

// BenchmarkExamples prints a table. Run it with -benchtime 1x.
func BenchmarkExamples(b *testing.B) {
	keys := newKeys()
	for b.Loop() {
		table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "program\tcost\tcompile and map\trun\tcore-seconds\tpublished\tcore-seconds")
		for _, path := range examples(b) {
			run, name := keys.run(b, path), filepath.Base(path)
			seconds := run.running.Seconds()
			fmt.Fprintf(table, "%s\t%.0f\t%.1f s\t%.2f s\t%.2f\t", name, run.work.Cost(), run.compiling.Seconds(), seconds, seconds*float64(run.threads))
			if other, known := published[name]; known {
				fmt.Fprintf(table, "%s: %g s\t%.0f", other.system, other.seconds, other.seconds*other.cores)
			}
			fmt.Fprintln(table)
		}
		require.NoError(b, table.Flush())
	}
}
