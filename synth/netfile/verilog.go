package netfile

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/vsp/vsp/synth/internal/fields"
	"github.com/vsp/vsp/synth/yosys"
)

// ErrSources is wrapped by the errors that other [Options.Sources] would mend.
var ErrSources = errors.New("a module's file is unknown")

// readVerilog has Yosys turn Verilog into JSON. Its script is prep, which keeps memories as memories.
func readVerilog(path string, options Options) (*File, error) {
	design, err := scanVerilog(path)
	if err != nil {
		return nil, err
	}
	program, err := exec.LookPath("yosys")
	if err != nil {
		return nil, fmt.Errorf("%s: Verilog is read by Yosys, which is not on the PATH; install it, "+
			"or elsewhere run: yosys -p 'prep -auto-top; write_json design.json' %s", path, filepath.Base(path))
	}
	top, err := design.chooseTop(options.Top)
	if err != nil {
		return nil, fields.InFile(path, err)
	}
	sources, err := gatherSources(design, options.Sources, top)
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp("", "vsp-verilog-")
	if err != nil {
		return nil, fields.InFile(path, err)
	}
	defer os.RemoveAll(folder) //nolint:errcheck // the system clears its temporary files in the end
	s := &script{folder: folder}
	s.readSources(sources, options)
	s.elaborate(top, options.Parameters)
	if s.err != nil {
		return nil, fields.InFile(path, s.err)
	}
	return s.run(program, path, options)
}

// script is the commands for Yosys. It keeps the first fault in err.
type script struct {
	folder   string // for files that last as long as the run
	files    int    // in the folder so far
	commands []string
	err      error
}

func (s *script) add(words ...string) { s.commands = append(s.commands, strings.Join(words, " ")) }

func (s *script) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// specialCharacters end a word or a command of a script. Yosys honours quotes in only a few places.
const specialCharacters = " \t\r\n\";#"

func (s *script) word(what, text string) string {
	if text == "" || text[0] == '-' || strings.ContainsAny(text, specialCharacters) {
		s.fail(fmt.Errorf("the %s %q cannot be given to Yosys: it is empty, begins with -, or has a space or one of \" ; #", what, text))
	}
	return text
}

func (s *script) quoted(what, text string) string {
	if strings.ContainsAny(text, "\r\n\"") || strings.HasSuffix(text, `\`) {
		s.fail(fmt.Errorf("the %s %q has a quotation mark or a line break, which Yosys cannot be given", what, text))
	}
	return `"` + text + `"`
}

func (s *script) temporary(name string) string {
	s.files++
	return filepath.Join(s.folder, strconv.Itoa(s.files)+name)
}

// includeFlag reaches a folder through a link where its own path would not be one word.
func (s *script) includeFlag(folder string) string {
	if strings.ContainsAny(folder, specialCharacters) {
		target, err := filepath.Abs(folder)
		s.fail(err)
		folder = s.temporary("")
		s.fail(os.Symlink(target, folder))
	}
	return "-I" + s.word("folder", plainPath(folder))
}

// plainPath keeps Yosys from taking a path for a flag, for one of its own files, or for text that follows.
func plainPath(path string) string {
	path = filepath.ToSlash(path)
	if path != "" && strings.ContainsRune("-+~<", rune(path[0])) {
		return "./" + path
	}
	return path
}

// readSources defers elaboration, so that no module is built with default parameters that nothing uses.
func (s *script) readSources(sources []*verilogFile, options Options) {
	for _, define := range options.Defines {
		s.add("verilog_defines", "-D"+s.word("macro", define))
	}
	for _, source := range sources {
		words := []string{"read_verilog", "-defer"}
		if strings.EqualFold(filepath.Ext(source.path), ".sv") {
			words = append(words, "-sv")
		}
		for _, folder := range options.Includes {
			words = append(words, s.includeFlag(folder))
		}
		path := plainPath(source.path)
		if source.cleaned != nil {
			// The directive keeps the file's own name in messages, and as the place beside which $readmemh looks.
			text := fmt.Appendf(nil, "`file_push %s\n%s\n`file_pop\n", s.quoted("path", path), source.cleaned)
			path = s.temporary(filepath.Ext(path))
			s.fail(os.WriteFile(path, text, 0o600))
			words = append(words, s.includeFlag(filepath.Dir(source.path)))
		}
		s.add(append(words, s.quoted("path", path))...)
	}
}

var verilogNumber = regexp.MustCompile(`^(\d[\d_]*|\d*'[sS]?[bodhBODH][\da-fA-FxzXZ_]+)$`)

func (s *script) elaborate(top string, parameters []string) {
	if top == "" {
		s.add("prep -auto-top")
		return
	}
	words := []string{"chparam"}
	for _, parameter := range parameters {
		name, value, _ := strings.Cut(parameter, "=")
		words = append(words, "-set", s.word("parameter", name), s.parameterValue(value))
	}
	if len(parameters) > 0 {
		s.add(append(words, s.word("module", top))...)
	}
	s.add("prep -top", s.word("module", top))
	// Setting parameters changes the module's name.
	s.add("rename -top", top)
}

// parameterValue takes numbers as Verilog or C writes them.
func (s *script) parameterValue(value string) string {
	if verilogNumber.MatchString(value) {
		return value
	}
	if digits, isHex := strings.CutPrefix(value, "0x"); isHex && verilogNumber.MatchString("'h"+digits) {
		return fmt.Sprintf("%d'h%s", max(32, 4*len(digits)), digits)
	}
	if number, err := strconv.ParseInt(value, 10, 32); err == nil {
		return fmt.Sprintf("32'sh%x", uint32(number))
	}
	return s.quoted("value", strings.Trim(value, `"`))
}

func (s *script) run(program, path string, options Options) (*File, error) {
	commands, output := s.temporary(".ys"), s.temporary(".json")
	if err := os.WriteFile(commands, []byte(strings.Join(s.commands, "\n")+"\n"), 0o600); err != nil {
		return nil, fields.InFile(path, err)
	}
	printed, err := exec.Command(program, "-q", "-s", commands, "-b", "json", "-o", output).CombinedOutput()
	if err != nil {
		return nil, fields.InFile(path, yosysFailure(printed, err))
	}
	reportWarnings(printed, options.Warn)
	json, err := os.Open(output)
	if err != nil {
		return nil, fields.InFile(path, err)
	}
	defer json.Close() //nolint:errcheck // read only
	file, err := yosys.Read(output, json, yosys.ReadOptions{Signals: options.Signals})
	if err != nil {
		// The cause names the line of the Verilog. That of the JSON, which is in front of it, helps nobody.
		return nil, fields.InFile(path, errors.Unwrap(err))
	}
	return &File{Format: Verilog, Netlist: file.Netlist}, nil
}

// yosysFailure returns Yosys's own error, with what follows it.
func yosysFailure(printed []byte, exit error) error {
	at := bytes.Index(printed, []byte("ERROR:"))
	if at < 0 {
		return fmt.Errorf("running Yosys: %w: %.2000s", exit, bytes.TrimSpace(printed))
	}
	message := string(bytes.TrimSpace(printed[bytes.LastIndexByte(printed[:at], '\n')+1:]))
	message = strings.Replace(message, "ERROR: ", "", 1)
	if strings.Contains(message, "is not part of the design") {
		return fmt.Errorf("%w: in Yosys: %.2000s", ErrSources, strings.TrimSuffix(message, "."))
	}
	return fmt.Errorf("in Yosys: %.2000s", message)
}

// reportWarnings passes on the first few, since a misspelt name shows only there, as a wire without a driver.
func reportWarnings(printed []byte, warn func(string)) {
	const most = 5
	count := 0
	for line := range strings.Lines(string(printed)) {
		if warn == nil || !strings.Contains(line, "Warning: ") {
			continue
		}
		count++
		if count <= most {
			warn("in Yosys: " + strings.TrimSpace(strings.Replace(line, "Warning: ", "", 1)))
		}
	}
	if count > most {
		warn(fmt.Sprintf("in Yosys: %d more warnings", count-most))
	}
}
