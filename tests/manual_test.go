package tests

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A block is a piece of code on a page of the manual.
type block struct {
	language, text string
	// byHand is set by "```sh by-hand": the commands need other machines or take long, or are what CI itself runs.
	byHand bool
}

var (
	blockPattern = regexp.MustCompile("(?ms)^```(\\w*)( by-hand)?\n(.*?)^```")
	// A block that starts with a comment of just a file's name is that file.
	fileNamePattern = regexp.MustCompile(`\A(?://|#) (\S+\.\w+)\n`)
)

func blocksOf(page string) (blocks []block) {
	for _, match := range blockPattern.FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, block{match[1], match[3], match[2] != ""})
	}
	return blocks
}

func writeFilesOf(t *testing.T, page, folder string) {
	for _, b := range blocksOf(page) {
		if name := fileNamePattern.FindStringSubmatch(b.text); name != nil {
			path := filepath.Join(folder, name[1])
			require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
			require.NoError(t, os.WriteFile(path, []byte(b.text), 0o600))
		}
	}
}

// installVSP returns a folder with a vsp that differs from the real one only in making toy keys, and in its default port.
func installVSP(t *testing.T) (bin string) {
	bin = t.TempDir()
	mustRunGo(t, "..", "build", "-o", filepath.Join(bin, "real"), "./toolchain/cmd/vsp")
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, listener.Close())
	wrapper := fmt.Sprintf(`#!/bin/sh
command=$1
shift
case "$command $1" in
genkey* | try* | compare* | bench*) set -- --insecure-test-parameters "$@" ;;
"serve publish") set -- "$@" --insecure-test-parameters ;;
"serve -"*) set -- --listen %s "$@" ;;
esac
exec '%s/real' "$command" "$@"
`, listener.Addr(), bin)
	require.NoError(t, os.WriteFile(filepath.Join(bin, "vsp"), []byte(wrapper), 0o700))
	return bin
}

// checksOf returns a script that runs each "$ command" of a transcript, and fails unless it prints the lines below it.
func checksOf(transcript string) (script string) {
	for _, step := range strings.Split(transcript, "$ ")[1:] {
		command, shown, _ := strings.Cut(step, "\n")
		script += fmt.Sprintf("%s >printed\ndiff -u - printed >&2 <<'SHOWN'\n%sSHOWN\n", command, shown)
	}
	return script
}

// follow runs the sh blocks of a page in one shell, checks what its console blocks show, and returns all else that is printed.
func follow(t *testing.T, bin, folder, page string) string {
	writeFilesOf(t, page, folder)
	script := "trap 'for job in $(jobs -p); do kill $job; done; wait' EXIT\n"
	for _, b := range blocksOf(page) {
		if b.language == "sh" && !b.byHand {
			script += b.text
		}
		if b.language == "console" {
			script += checksOf(b.text)
		}
	}
	var messages strings.Builder
	shell := exec.CommandContext(t.Context(), "bash", "-e", "-x", "-o", "pipefail", "-c", script)
	shell.Dir, shell.Stderr = folder, &messages
	shell.Env = append(os.Environ(), "GOWORK=off", "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	printed, err := shell.Output()
	require.NoError(t, err, messages.String())
	return string(printed)
}

func TestTheCommandsInTheManual(t *testing.T) {
	needOracles(t, "bash")
	type chapter struct {
		page    string
		oracles []string
		prints  []string
	}
	bin, followed := installVSP(t), map[string]bool{"tutorial.md": true, "go.md": true}
	for _, chapters := range [][]chapter{
		{
			{"programs.md", nil, []string{"x8\t7\n", "largest\t4\n"}},
			{"service.md", nil, []string{"f0\tfalse\n", "f0\ttrue\n", "x8\t7\n", "x8\t1\nband\t\"B\"\n", "you have used 1 of 10 queries"}},
		},
		{{"../README.md", nil, nil}},
		{{"c.md", nil, nil}},
		{{"bound.md", nil, []string{`"stack_bytes":0`}}},
		{{"circuits.md", nil, []string{"result\t0\n", "result\t1\n", "x8\t1\n"}}},
		{{"hardware.md", []string{"dot"}, nil}},
		{{"inputs.md", nil, nil}},
		{{"rv32.md", []string{"riscv64-unknown-elf-gcc"}, []string{"main returned 3\n", "paper: PicoRV32"}}},
		{{"netlists.md", []string{"yosys"}, nil}},
		{{"architecture.md", []string{"yosys"}, nil}, {"mapping.md", nil, nil}},
		{{"cost.md", nil, []string{"lifted signal"}}},
		{{"synthesis.md", nil, []string{"pearl and pearl.json are equal\n"}}},
		{{"performance.md", nil, []string{"by source line"}}},
	} {
		for _, c := range chapters {
			followed[filepath.Base(c.page)] = true
		}
		t.Run(filepath.Base(chapters[0].page), func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			for _, c := range chapters {
				needOracles(t, c.oracles...)
				printed := follow(t, bin, folder, readText(t, "../docs/"+c.page))
				for _, want := range c.prints {
					assert.Contains(t, printed, want, c.page)
				}
			}
		})
	}
	for _, path := range manualPages(t) {
		for _, b := range blocksOf(readText(t, path)) {
			runs := (b.language == "sh" || b.language == "console") && !b.byHand
			assert.False(t, runs && !followed[filepath.Base(path)], "no test runs the commands of %s", path)
		}
	}
}

// The block is marked by-hand because it also builds and tests the project, so its one line with a result is run here.
func TestTheFirstTryInAClonePrintsWhatTheREADMESays(t *testing.T) {
	needOracles(t, "bash")
	line := regexp.MustCompile(`(?m)^make && bin/(vsp .*?) +# (.*)$`).FindStringSubmatch(readText(t, "../README.md"))
	require.NotNil(t, line)
	command, promised := line[1], line[2]
	printed := follow(t, installVSP(t), "..", "```sh\n"+command+"\n```")
	assert.Contains(t, printed, promised+"\n")
}

func manualPages(t *testing.T) []string {
	pages, err := filepath.Glob("../docs/*.md")
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	return append(pages, "../README.md")
}

func TestTheLinksInTheManualLeadSomewhere(t *testing.T) {
	link, heading := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`), regexp.MustCompile(`(?m)^#+ (.*)$`)
	dropped := regexp.MustCompile(`[^\w -]`)
	for _, path := range manualPages(t) {
		for _, match := range link.FindAllStringSubmatch(blockPattern.ReplaceAllString(readText(t, path), ""), -1) {
			target := path
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(path), match[1])
			}
			if _, err := os.Stat(target); !assert.NoError(t, err, "a link in %s", path) || match[2] == "" {
				continue
			}
			var anchors []string
			for _, h := range heading.FindAllStringSubmatch(readText(t, target), -1) {
				anchors = append(anchors, strings.ReplaceAll(dropped.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-"))
			}
			assert.Contains(t, anchors, match[2], "a link in %s", path)
		}
	}
}
