package protocol

import (
	"bytes"
	"io"
	"os"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/eval/blueprint"
	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain/internal/cahp/asm"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

var testKeys = sync.OnceValues(func() (*SecretKey, *BootstrapKey) {
	secret := NewSecretKey(tfhe.InsecureParameters())
	return secret, secret.NewBootstrapKey(nil)
})

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func assemble(source string) *exe.Executable {
	return must(asm.Link([]*asm.Object{must(asm.Assemble("test.s", []byte(source)))}, asm.Options{ROMSize: 256, RAMSize: 256}))
}

func tally() *exe.Executable { return assemble(string(must(os.ReadFile("testdata/tally.s")))) }

// tallyOutputs are x8 and the array "partial".
func tallyOutputs() []Output {
	return []Output{{Name: "x8", Format: "u16", Size: 2, Port: "reg_x8"}, {Name: "partial", Format: "u8", Size: 4, Address: 2}}
}

// server is a core that is mapped once for all tests.
type server struct {
	*computer.Computer
	// program is for the computer's own design, and decoded for the one that runs programs.
	program, decoded *eval.Program
}

func newServer(core string) func() server {
	return sync.OnceValue(func() server {
		c := must(computer.Builtin(core, 256, 256))
		compile := func(design *eval.Design) *eval.Program {
			return must(eval.Compile(design, tfhe.InsecureParameters(), Options{}))
		}
		return server{c, compile(c.Design), compile(must(c.Encrypted()).Design)}
	})
}

var pearl, ruby = newServer("pearl"), newServer("ruby")

func load(program *exe.Executable, args ...string) *eval.Packet {
	rom, ram, err := program.Load(args)
	return must(computer.Packet(rom, ram), err)
}

func logger() (*eval.Design, *eval.Packet) {
	return must(blueprint.Load("testdata/blueprint/logger.toml", blueprint.Options{})), &eval.Packet{
		ROM:  []eval.Entry{{Name: "table", Size: 16, Bytes: []byte{0x59, 0xc3}}},
		Bits: []eval.Entry{{Name: "write", Size: 5, Bytes: []byte{0b01001}}},
	}
}

func simulate(design *eval.Design, in *eval.Packet, cycles int) *eval.Packet {
	sim := must(eval.NewSimulator(design, in))
	for range cycles {
		sim.Step()
	}
	return sim.Result()
}

func stored(write func(io.Writer) error) []byte {
	var file bytes.Buffer
	err := write(&file)
	return must(file.Bytes(), err)
}

// runFrom reads a stored job or snapshot, and runs it until a cycle count.
func runFrom(t testing.TB, program *eval.Program, key *BootstrapKey, file []byte, until int) *Runner {
	t.Helper()
	runner := must(NewRunnerWith(program, key, must(ReadJob(bytes.NewReader(file), Limits{}))))
	require.NoError(t, runner.Run(t.Context(), until, Hooks{}))
	return runner
}

// decrypted passes the runner's result through its file.
func decrypted(secret *SecretKey, runner *Runner) *eval.Packet {
	return must(secret.Decrypt(must(ReadResult(bytes.NewReader(stored(must(runner.Result()).Write))))))
}
