package variables

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/vsp/vsp/synth/textfile"
	"github.com/vsp/vsp/toolchain/internal/ctype"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

// maxJSONSize is the limit on a file of inputs, in bytes.
const maxJSONSize = 4 << 20

// Assignment gives a value to an input, or to a part of one.
type Assignment struct {
	// Target is a name or a path, which may end in a colon and a format.
	Target string
	Value  ctype.Literal
	// Origin starts an error about the assignment, such as the file and the line that it comes from.
	Origin string
}

// ErrNoValue says that text is not of the form NAME=VALUE.
var ErrNoValue = errors.New("want NAME=VALUE")

// ParseAssignment reads NAME=VALUE, or NAME=@FILE for the bytes of a file.
func ParseAssignment(text string) (Assignment, error) {
	target, value, found := strings.Cut(text, "=")
	if !found || target == "" {
		return Assignment{}, fmt.Errorf("%w, not %q", ErrNoValue, text)
	}
	path, isFile := strings.CutPrefix(value, "@")
	if !isFile {
		return Assignment{Target: target, Value: ctype.Typed(value)}, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return Assignment{}, err
	}
	defer file.Close() //nolint:errcheck // read only
	contents, err := io.ReadAll(io.LimitReader(file, exe.MaxSize+1))
	if len(contents) > exe.MaxSize {
		err = fmt.Errorf("%s: the file has more than the %d bytes of the largest RAM", path, exe.MaxSize)
	}
	return Assignment{Target: target, Value: ctype.Raw(contents), Origin: path}, err
}

// ReadJSON reads a file with one JSON object, whose members are assignments.
func ReadJSON(path string) ([]Assignment, error) {
	text, err := textfile.Read(path, maxJSONSize)
	if err != nil {
		return nil, err
	}
	return ParseJSON(path, text)
}

// ParseJSON is [ReadJSON] for text that is at hand. Errors begin with the name.
func ParseJSON(name string, text []byte) ([]Assignment, error) {
	document, err := ctype.ParseJSON(text)
	if syntax, ok := errors.AsType[*ctype.SyntaxError](err); ok {
		before := text[:min(syntax.Offset, len(text))]
		return nil, fmt.Errorf("%s:%d:%d: %w", name, 1+bytes.Count(before, []byte("\n")), len(before)-bytes.LastIndexByte(before, '\n'), err)
	}
	entries, isObject := document.Entries()
	if !isObject {
		return nil, fmt.Errorf(`%s: the inputs must be one JSON object, such as {"count": 3}`, name)
	}
	var assignments []Assignment
	line, counted := 1, 0
	for _, entry := range entries {
		line, counted = line+bytes.Count(text[counted:entry.Offset], []byte("\n")), entry.Offset
		assignments = append(assignments, Assignment{entry.Name, entry.Value, fmt.Sprintf("%s:%d", name, line)})
	}
	return assignments, nil
}

// Set returns the program with these initial values for its inputs. Later assignments override earlier ones. The
// warnings name the lists that were filled up with zeros.
func (t *Table) Set(assignments []Assignment) (program *exe.Executable, warnings []string, err error) {
	memory := ctype.NewMemory(t.program.RAM)
	if err := assign(memory, t.Inputs(), assignments, t.program.Variables()); err != nil {
		return nil, nil, err
	}
	changed := *t.program
	changed.RAM = memory.Bytes
	return &changed, memory.Warnings, nil
}

// assign carries out assignments to inputs that lie in memory. others names the variables that are no inputs.
func assign(memory *ctype.Memory, inputs []Variable, assignments []Assignment, others []string) error {
	for _, assignment := range assignments {
		target, err := findInput(inputs, assignment.Target, others)
		if err == nil {
			err = memory.Assign(target.Name, target.Place, assignment.Value)
		}
		if err != nil && assignment.Origin != "" {
			return fmt.Errorf("%s: %w", assignment.Origin, err)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func findInput(inputs []Variable, spec string, others []string) (Variable, error) {
	var names []string
	var found []Variable
	for _, input := range inputs {
		names = append(names, input.Name)
		if rest, ok := strings.CutPrefix(spec, input.Name); ok && (rest == "" || strings.IndexAny(rest, ".[:") == 0) {
			found = append(found, input)
		}
	}
	name := spec[:strings.IndexAny(spec+".", ".[:")]
	switch {
	case len(found) > 1:
		return Variable{}, fmt.Errorf("%d static inputs are called %q; rename one", len(found), name)
	case len(found) == 1 && found[0].isConst:
		return Variable{}, fmt.Errorf("%s is const, so the compiler may have built its value into the code; leave out const", name)
	case len(found) == 1:
		return found[0].settable(spec)
	}
	for _, other := range others {
		if other == name {
			return Variable{}, fmt.Errorf("%s is no input, so the compiler may have built its value into the code; mark it with VSP_INPUT from <vsp.h>", name)
		}
	}
	if names == nil {
		return Variable{}, fmt.Errorf("the program has no input %q, nor any other; VSP_INPUT from <vsp.h> marks a variable as one", name)
	}
	return Variable{}, fmt.Errorf("the program has no input %q; it has %s", name, strings.Join(names, ", "))
}

// settable is follow for an assignment. A guessed type will do for printing, but would let a wrong value through.
func (v Variable) settable(spec string) (Variable, error) {
	if v.Type.HasPointer() && strings.Contains(spec, ":") {
		return Variable{}, fmt.Errorf("%s is or holds a pointer, which cannot be set", v.Name)
	}
	part, err := v.follow(spec)
	switch {
	case err != nil:
		return Variable{}, err
	case part.guessed:
		return Variable{}, fmt.Errorf("the executable does not have the type of %s; give one, as in %s:u8", v.Name, v.Name)
	case part.Format == ctype.Hex:
		return Variable{}, fmt.Errorf("%s: hex is only for printing; give numbers such as 0x1f, or a file", v.Name)
	}
	return part, nil
}
