//go:build long

package tests

import (
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"
)

// firstRelease is the commit whose files every later release must open.
const firstRelease = "735f561"

// buildBothReleases returns a folder with this vsp, and with that of the first release as vsp1.
func buildBothReleases(t *testing.T) string {
	if exec.Command("git", "cat-file", "-e", firstRelease).Run() != nil {
		t.Skip("this checkout lacks the history")
	}
	bin, source := t.TempDir(), filepath.Join(t.TempDir(), "source")
	for _, command := range [][]string{
		{"git", "clone", "--quiet", "--no-checkout", "..", source},
		{"git", "-C", source, "checkout", "--quiet", firstRelease},
		{"go", "build", "-C", source, "-o", filepath.Join(bin, "vsp1"), "./toolchain/cmd/vsp"},
		{"go", "build", "-C", "..", "-o", filepath.Join(bin, "vsp"), "./toolchain/cmd/vsp"},
	} {
		output, err := exec.Command(command[0], command[1:]...).CombinedOutput()
		require.NoError(t, err, "%s", output)
	}
	return bin
}

// The files are made at that release's real parameters, which are too large to keep as fixtures.
func TestFilesOfTheFirstReleaseStillWork(t *testing.T) {
	bin, cache := buildBothReleases(t), t.TempDir()
	testscript.Run(t, testscript.Params{
		Dir: "testdata/release",
		Setup: func(e *testscript.Env) error {
			e.Setenv("PATH", bin+string(os.PathListSeparator)+e.Getenv("PATH"))
			e.Setenv("VSP_CACHE", cache)
			listener, err := net.Listen("tcp", "127.0.0.1:0")
			if err != nil {
				return err
			}
			e.Setenv("FREE_ADDRESS", listener.Addr().String())
			return listener.Close()
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// "keep NAME" puts what the last command printed into a variable.
			"keep": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Setenv(args[0], strings.TrimSpace(ts.ReadFile("stdout")))
			},
		},
	})
}
