package service_test

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// prepareProgram leaves the executable "prog", a key pair, and the job that runs it on the argument 5.
func (s *site) prepareProgram(keyFlags string) {
	s.write("fib.c", must(os.ReadFile("../../examples/fib.c")))
	s.vsp("cc fib.c -o prog")
	s.vsp("genkey -o secret.key %s", keyFlags)
	s.vsp("genbkey -i secret.key -o boot.key")
	s.vsp("enc -k secret.key -i prog -o job.enc 5")
}

func checkAgainstEmulator(t *testing.T, keyFlags string) {
	s := newSite(t)
	s.prepareProgram(keyFlags)
	s.startServer("")
	s.vsp("serve add-client alice --dir data -o alice")
	s.vsp("remote register --profile alice -bkey boot.key")

	halted := s.vsp("emu prog 5")
	require.Contains(t, halted, "f0\ttrue")
	require.Contains(t, halted, "x8\t5\n")
	cycles := must(strconv.Atoi(strings.Fields(halted)[1]))
	decrypted := func(id string) string {
		s.vsp("remote fetch --profile alice -o result.enc --wait %s", id)
		return s.vsp("dec -k secret.key -i result.enc")
	}
	assert.Equal(t, halted, decrypted(s.vsp("remote submit --profile alice -i job.enc -c %d", cycles)))

	id := s.vsp("remote submit --profile alice -i job.enc -c 11")
	assert.Equal(t, s.vsp("emu -c 11 prog 5"), decrypted(id))
	s.vsp("remote resume --profile alice -c %d %s", cycles-11, id)
	assert.Equal(t, halted, decrypted(id))
}

func TestProgramGivesTheEmulatorsResult(t *testing.T) {
	t.Parallel()
	checkAgainstEmulator(t, "--insecure-test-parameters")
}
