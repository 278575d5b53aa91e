// Package netfile reads a circuit from a file in any format that vsp knows: Yosys JSON, Iyokan-L1 JSON, BLIF,
// AIGER, Bristol Fashion, or Verilog, for which it runs Yosys.
package netfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/vsp/vsp/synth/internal/fields"
	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/synth/textfile"
	"github.com/vsp/vsp/synth/yosys"
)

// Limits on AIGER and Bristol Fashion, and on the text of BLIF and Verilog. docs/netlists.md lists them.
const (
	maxFileBytes = 256 << 20
	maxNameBytes = 1 << 12
	maxPortWidth = 1 << 16
	maxPortBits  = 1 << 20 // of the inputs, and of the outputs
	maxNets      = 1 << 23
)

// Format is the format of a file.
type Format string

// The formats.
const (
	JSON    Format = "JSON" // of Yosys or Iyokan-L1
	BLIF    Format = "BLIF"
	AIGER   Format = "AIGER"
	Bristol Format = "Bristol Fashion"
	Verilog Format = "Verilog"
)

// Options are the choices in reading a file.
type Options struct {
	// Top names the top module or model, in a format that may have several.
	Top string
	// Signals keeps the named nets as the netlist's Signals, and with them any logic that only they read.
	Signals bool

	// The others are for Verilog.

	// Sources are files to read before the design's own, and folders in which to look for the modules that it uses.
	// The design's own folder is always among those.
	Sources []string
	// Includes are folders for `include.
	Includes []string
	// Defines are macros, each NAME or NAME=VALUE.
	Defines []string
	// Parameters override those of the top module, each NAME=VALUE. A value that is no number is a string.
	Parameters []string
	// Warn, unless nil, gets Yosys's warnings.
	Warn func(message string)
}

// File is what a file holds. Its ports are as it names them, so a bus may be split: see [netlist.Buses].
type File struct {
	Format  Format
	Netlist *netlist.Netlist
	// Cells counts the cells of JSON as they are written, by type. It is nil for other formats.
	Cells map[string]int
}

// IsVerilog reports whether [Read] takes a file for Verilog, which it does by the name alone.
func IsVerilog(path string) bool { return formatByName(path) == Verilog }

func formatByName(path string) Format {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".json":
		return JSON
	case ".v", ".sv":
		return Verilog
	case ".blif", ".eblif":
		return BLIF
	case ".aig", ".aag":
		return AIGER
	case ".bristol":
		return Bristol
	}
	return ""
}

// Read reads a file, whose format it tells by the extension or else by how the contents begin.
// Errors begin with the path, and wrap [yosys.ErrTop] where another [Options.Top] would mend them.
func Read(path string, options Options) (*File, error) {
	format := formatByName(path)
	switch format {
	case Verilog:
		return readVerilog(path, options)
	case JSON:
		return fromJSON(yosys.ReadFile(path, options.forYosys()))
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fields.InFile(path, err)
	}
	defer file.Close() //nolint:errcheck // read only
	in := bufio.NewReader(file)
	if format == "" && beginsAsJSON(in) {
		return fromJSON(yosys.Read(path, in, options.forYosys()))
	}
	contents, err := readAll(file, in)
	if err != nil {
		return nil, fields.InFile(path, err)
	}
	if format == "" {
		format = formatByContents(contents)
	}
	if format == "" {
		return nil, fields.InFile(path, errUnknownFormat)
	}
	return parse(path, contents, format, options)
}

func parse(path string, contents []byte, format Format, options Options) (*File, error) {
	var read func(name string, contents []byte) (*netlist.Netlist, error)
	switch format {
	case JSON:
		return fromJSON(yosys.Read(path, bytes.NewReader(contents), options.forYosys()))
	case BLIF:
		file, err := yosys.ReadBLIF(path, contents, options.forYosys())
		if err != nil {
			return nil, err
		}
		return &File{Format: BLIF, Netlist: file.Netlist}, nil
	case AIGER:
		read = readAIGER
	case Bristol:
		read = readBristol
	}
	n, err := read(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), contents)
	if err != nil {
		return nil, fields.InFile(path, err)
	}
	return &File{Format: format, Netlist: n}, nil
}

func (o Options) forYosys() yosys.ReadOptions {
	return yosys.ReadOptions{Top: o.Top, Signals: o.Signals}
}

func fromJSON(file *yosys.File, err error) (*File, error) {
	if err != nil {
		return nil, err
	}
	return &File{Format: JSON, Netlist: file.Netlist, Cells: file.Cells}, nil
}

// beginsAsJSON looks ahead only, since JSON may be too large to hold, and is read as a stream.
func beginsAsJSON(in *bufio.Reader) bool {
	head, _ := in.Peek(256) // a failure comes again with the next read
	text, _ := textfile.Clean(head)
	return bytes.HasPrefix(bytes.TrimSpace(text), []byte("{"))
}

func readAll(file *os.File, in io.Reader) ([]byte, error) {
	tooLarge := fmt.Errorf("the file is larger than the limit of %d bytes", maxFileBytes)
	if info, err := file.Stat(); err == nil && info.Size() > maxFileBytes {
		return nil, tooLarge
	}
	contents, err := io.ReadAll(io.LimitReader(in, maxFileBytes+1))
	if len(contents) > maxFileBytes {
		return nil, tooLarge
	}
	return contents, err
}

var errUnknownFormat = errors.New("this is no JSON netlist, BLIF, AIGER or Bristol Fashion; Verilog is read from a file named *.v or *.sv")

// formatByContents returns "" for what it does not know.
func formatByContents(contents []byte) Format {
	text, _ := textfile.Clean(contents)
	lines := fields.Scanner{Rest: text}
	lines.Next()
	if len(lines.Fields) == 0 {
		return ""
	}
	first := string(lines.Fields[0])
	switch {
	case first == "aig" || first == "aag":
		return AIGER
	case first[0] == '{':
		return JSON
	case first[0] == '.':
		return BLIF
	case '0' <= first[0] && first[0] <= '9':
		return Bristol
	}
	return ""
}
