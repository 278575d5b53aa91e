package protocol

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

var writeFixtures = flag.Bool("write-fixtures", false, "write the files of the current format version, if it has none yet")

const version1 = "testdata/version1"

// saveFixtures writes a file of each kind, for testdata/tally.s with the argument 2.
func saveFixtures(t *testing.T, dir string) {
	secret, key := testKeys()
	job := must(secret.Encrypt(pearl().Design, load(tally(), "2"), "pearl"))
	halfway := runFrom(t, pearl().program, key, stored(job.Write), 11)
	finished := runFrom(t, pearl().program, key, stored(job.Write), 25)
	arguments := must(secret.EncryptArguments([]string{"2"}, 256, 0))
	private := runFrom(t, pearl().decoded, key, stored(must(arguments.Bind(key, pearl().Computer, tally(), tallyOutputs())).Write), 25)
	require.NoError(t, os.Mkdir(dir, 0o755), "the files of a version are written once")
	for name, contents := range map[string][]byte{
		"tally.elf": tally().ELF(), "insecure-secret.key": stored(secret.Write), "insecure-boot.key": stored(key.Write),
		"job.enc": stored(job.Write), "snapshot.enc": stored(halfway.Snapshot().Until(25).Write), "result.enc": stored(must(finished.Result()).Write),
		"arguments.enc": stored(arguments.Write), "private-result.enc": stored(must(private.Result()).Write),
		// Its key is thrown away: the file is here for the stored form of the default parameters.
		"default-parameters.enc": stored(must(NewSecretKey(tfhe.DefaultParameters()).EncryptArguments(nil, 256, 0)).Write),
	} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), contents, 0o644))
	}
}

// TestVersion1FilesStillWork holds every release to the files that the first one wrote.
func TestVersion1FilesStillWork(t *testing.T) {
	if *writeFixtures {
		saveFixtures(t, fmt.Sprint("testdata/version", Version))
	}
	open := func(name string) io.Reader { return bytes.NewReader(must(os.ReadFile(filepath.Join(version1, name)))) }
	secret, key := must(ReadSecretKey(open("insecure-secret.key"))), must(ReadBootstrapKey(open("insecure-boot.key")))
	checkOutcome := func(packet *eval.Packet) {
		t.Helper()
		outcome := must(computer.ReadOutcome(packet))
		assert.True(t, outcome.Halted)
		assert.EqualValues(t, 3, outcome.Registers[8])
		assert.Equal(t, []byte{0, 3, 2, 0, 0xef, 0xbe}, outcome.RAM[2:8])
	}
	checkOutcome(must(secret.Decrypt(must(ReadResult(open("result.enc"))))))

	snapshot := must(ReadJob(open("snapshot.enc"), Limits{}, KindSnapshot))
	assert.Equal(t, []int{11, 25}, []int{snapshot.Cycles(), snapshot.Target})
	program := must(eval.Compile(snapshot.Design, snapshot.Parameters, Options{}))
	for _, name := range []string{"snapshot.enc", "job.enc"} {
		checkOutcome(decrypted(secret, runFrom(t, program, key, must(io.ReadAll(open(name))), 25)))
	}

	private := must(secret.Decrypt(must(ReadResult(open("private-result.enc")))))
	assert.Equal(t, []uint64{1, 3, 0x020300}, []uint64{private.Bits[0].Uint(), private.Bits[1].Uint(), private.Bits[2].Uint()})
	executable := must(exe.ParseELF(must(io.ReadAll(open("tally.elf")))))
	bound := must(must(ReadArguments(open("arguments.enc"))).Bind(key, computer.Of("pearl", snapshot.Design), executable, tallyOutputs()))
	assert.Equal(t, load(executable, "2").RAM, must(bound.state.Decrypt(secret.key)).RAM)

	second := must(ReadArguments(open("../arguments-layout2.enc")))
	bound = must(second.Bind(key, computer.Of("pearl", snapshot.Design), executable, tallyOutputs()))
	assert.Equal(t, load(executable, "2\x00\x00").RAM, must(bound.state.Decrypt(secret.key)).RAM)

	first := must(ReadArguments(open("default-parameters.enc"))).Parameters
	assert.Equal(t, "117-bit", first.String())
	assert.False(t, first.Insecure())
}
