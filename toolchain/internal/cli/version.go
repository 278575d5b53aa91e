package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/pflag"
	"golang.org/x/mod/module"
	"golang.org/x/mod/semver"

	"github.com/vsp/vsp/tfhe"
)

var versionCommand = Command{
	Name:    "version",
	Summary: "Print the version, the commit and the vector kernel in use",
	Example: "vsp version",
	Setup: func(*pflag.FlagSet) Action {
		return func(e *Env, _ []string) error {
			version, commit := buildIdentity()
			fmt.Fprintf(e.Stdout, "vsp %s\ncommit\t%s\n", version, commit)
			fmt.Fprintf(e.Stdout, "kernel\t%s\n", tfhe.Kernel())
			fmt.Fprintf(e.Stdout, "go\t%s %s/%s\n", runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return nil
		}
	},
}

// buildIdentity reads what the Go toolchain recorded. A build from a checkout has the commit among its settings;
// one by "go install" has it at the end of a pseudo-version, or is a tagged release.
func buildIdentity() (version, commit string) {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return "(unknown)", "unknown"
	}
	version, commit = info.Main.Version, "unknown"
	if revision, err := module.PseudoVersionRev(version); err == nil {
		commit = revision
	} else if semver.IsValid(version) {
		commit = "tag " + version
	}
	modified := ""
	for _, setting := range info.Settings {
		switch {
		case setting.Key == "vcs.revision":
			commit = setting.Value
		case setting.Key == "vcs.modified" && setting.Value == "true":
			modified = " (modified)"
		}
	}
	return version, commit + modified
}
