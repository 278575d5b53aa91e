package cli_test

import (
	"context"
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/toolchain/internal/cli"
	"github.com/vsp/vsp/toolchain/internal/servicecli"
)

var update = flag.Bool("update", false, "rewrite the golden files in scripts, where cmp fails")

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"vsp": func() { os.Exit(servicecli.Tool().Main(context.Background(), os.Args[1:], os.Stdout, os.Stderr)) },
	})
}

func TestEveryCommandHasHelpWithAnExample(t *testing.T) { cli.CheckHelp(t, servicecli.Tool()) }

func TestEveryExampleIsAValidCommandLine(t *testing.T) { cli.CheckExamples(t, servicecli.Tool()) }

func TestScripts(t *testing.T) { runScripts(t, "testdata/script") }

// runScripts runs each .txtar file of a folder. Besides testscript's own words, scripts have:
//
//	$REPO, $SHARED        the root of the checkout, and the reference data beside it
//	[shared]              whether the reference data is there
//	[oracle:NAME]         whether the program is installed
//	exits N COMMAND...    like exec, and checks the exit code
//	private FILE          checks that only the owner may read and write the file
//	truncate FILE SIZE    cuts the file short
//	flip FILE OFFSET      inverts a byte of the file
func runScripts(t *testing.T, dir string) {
	t.Helper()
	repo, err := filepath.Abs("../../..")
	require.NoError(t, err)
	shared := filepath.Join(filepath.Dir(repo), "shared")
	cache := t.TempDir()
	testscript.Run(t, testscript.Params{
		Dir:           dir,
		UpdateScripts: *update,
		Setup: func(e *testscript.Env) error {
			e.Setenv("REPO", repo)
			e.Setenv("SHARED", shared)
			e.Setenv("VSP_CACHE", cache)
			return nil
		},
		Condition: func(condition string) (bool, error) { return scriptCondition(condition, shared) },
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits":    scriptExits,
			"private":  scriptPrivate,
			"truncate": scriptEdit(func(data []byte, size int) []byte { return data[:size] }),
			"flip":     scriptEdit(func(data []byte, offset int) []byte { data[offset] ^= 0xff; return data }),
		},
	})
}

func scriptCondition(condition, shared string) (bool, error) {
	if condition == "shared" {
		_, err := os.Stat(shared)
		return err == nil, nil
	}
	oracle, ok := strings.CutPrefix(condition, "oracle:")
	if !ok {
		return false, errors.New("unknown condition")
	}
	_, err := exec.LookPath(oracle)
	return err == nil, nil
}

func scriptExits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE COMMAND [ARGUMENT...]")
	}
	code, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

func scriptPrivate(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 1 {
		ts.Fatalf("usage: private FILE")
	}
	info, err := os.Stat(ts.MkAbs(args[0]))
	ts.Check(err)
	if mode := info.Mode().Perm(); mode != 0o600 {
		ts.Fatalf("%s has mode %o", args[0], mode)
	}
}

func scriptEdit(edit func(data []byte, at int) []byte) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) != 2 {
			ts.Fatalf("want a file and a number of bytes")
		}
		at, err := strconv.Atoi(args[1])
		ts.Check(err)
		ts.Check(os.WriteFile(ts.MkAbs(args[0]), edit([]byte(ts.ReadFile(args[0])), at), 0o600))
	}
}
