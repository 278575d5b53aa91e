// Package tomldoc reads the shape of TOML that Iyokan's files have, keeping the place of everything in it:
// keys at the top, tables and arrays of tables, whose values are integers, strings or lists of them.
package tomldoc

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/vsp/vsp/eval/internal/source"
)

// Table is the top of a file, a [table], or one element of an array of tables, be it inline or not.
type Table struct {
	Name   string
	At     source.Place
	Fields []Field
	keys   map[string]bool
}

// Field is a key with its value.
type Field struct {
	Key string
	At  source.Place

	isList, isOther bool
	numbers         []int64
	texts           []string
}

// Parse returns the top of a file, and its tables in their order.
func Parse(file *source.File) (top *Table, tables []*Table, err error) {
	r := reader{file: file}
	r.Reset(file.Text)
	top = &Table{At: file.At(0)}
	for current := top; err == nil && r.NextExpression(); {
		if node := r.Expression(); node.Kind != unstable.KeyValue {
			current = r.addTable(r.key(node))
		} else if current != top || !r.addInlineTables(node, &err) {
			err = r.addField(current, node)
		}
	}
	if fault, ok := errors.AsType[*unstable.ParserError](r.Error()); ok && err == nil {
		offset := len(file.Text)
		if len(fault.Highlight) > 0 {
			offset = int(r.Range(fault.Highlight).Offset)
		}
		return nil, nil, file.At(offset).Errorf("invalid TOML: %s", fault.Message)
	}
	return top, r.tables, errors.Join(err, r.Error())
}

type reader struct {
	unstable.Parser
	file   *source.File
	tables []*Table
}

func (r *reader) key(node *unstable.Node) (string, source.Place) {
	var parts []string
	var at source.Place
	for key := node.Key(); key.Next(); {
		if parts = append(parts, string(key.Node().Data)); len(parts) == 1 {
			at = r.file.At(int(key.Node().Raw.Offset))
		}
	}
	return strings.Join(parts, "."), at
}

func (r *reader) addTable(name string, at source.Place) *Table {
	r.tables = append(r.tables, &Table{Name: name, At: at})
	return r.tables[len(r.tables)-1]
}

// addInlineTables reports whether a value is an inline table or an array of them, and then adds those.
func (r *reader) addInlineTables(node *unstable.Node, err *error) bool {
	name, at := r.key(node)
	element := node.Value()
	if element.Kind == unstable.Array {
		element = element.Child()
	}
	if element != nil && element.Kind != unstable.InlineTable {
		return false
	}
	for ; element != nil && *err == nil; element = element.Next() {
		if element.Kind != unstable.InlineTable {
			*err = at.Errorf("%s must hold tables only", name)
			break
		}
		table := r.addTable(name, r.file.At(int(element.Raw.Offset)))
		for child := element.Children(); *err == nil && child.Next(); {
			*err = r.addField(table, child.Node())
		}
		if node.Value().Kind != unstable.Array {
			break
		}
	}
	return true
}

func (r *reader) addField(table *Table, node *unstable.Node) error {
	var field Field
	if field.Key, field.At = r.key(node); table.keys[field.Key] {
		return field.At.Errorf("%q is given twice", field.Key)
	}
	if table.keys == nil {
		table.keys = map[string]bool{}
	}
	table.keys[field.Key] = true
	if field.isList = node.Value().Kind == unstable.Array; field.isList {
		for element := node.Value().Children(); element.Next(); {
			field.add(element.Node())
		}
	} else {
		field.add(node.Value())
	}
	table.Fields = append(table.Fields, field)
	return nil
}

func (f *Field) add(value *unstable.Node) {
	switch value.Kind {
	case unstable.String:
		f.texts = append(f.texts, string(value.Data))
	case unstable.Integer:
		number, err := strconv.ParseInt(string(value.Data), 0, 64)
		f.numbers, f.isOther = append(f.numbers, number), f.isOther || err != nil
	default:
		f.isOther = true
	}
}

// Check refuses a key that is not among required and optional, and a required one that is missing.
func (t *Table) Check(required []string, optional ...string) error {
	known := slices.Concat(required, optional)
	for _, field := range t.Fields {
		if !slices.Contains(known, field.Key) {
			return field.At.Errorf("unknown key %q; expected %s", field.Key, strings.Join(known, ", "))
		}
	}
	for _, key := range required {
		if !t.keys[key] {
			return t.At.Errorf("this %s entry lacks %q", t.Name, key)
		}
	}
	return nil
}

// Field returns the field with that key, or else one that is an empty list.
func (t *Table) Field(key string) (Field, bool) {
	for _, field := range t.Fields {
		if field.Key == key {
			return field, true
		}
	}
	return Field{Key: key, At: t.At, isList: true}, false
}

// Text returns a string.
func (f Field) Text() (string, error) {
	if f.isList || len(f.texts) != 1 {
		return "", f.At.Errorf("%q takes a string", f.Key)
	}
	return f.texts[0], nil
}

// Texts returns a list of strings.
func (f Field) Texts() ([]string, error) {
	if !f.isList || f.isOther || len(f.numbers) > 0 {
		return nil, f.At.Errorf("%q takes a list of strings", f.Key)
	}
	return f.texts, nil
}

// Int returns an integer from low to high.
func (f Field) Int(low, high int) (int, error) {
	if f.isList || f.isOther || len(f.numbers) != 1 || f.numbers[0] < int64(low) || f.numbers[0] > int64(high) {
		return 0, f.At.Errorf("%q takes an integer from %d to the limit of %d", f.Key, low, high)
	}
	return int(f.numbers[0]), nil
}

// Bytes returns a list of integers from 0 to 255.
func (f Field) Bytes() ([]byte, error) {
	if !f.isList || f.isOther || len(f.texts) > 0 {
		return nil, f.At.Errorf("%q takes a list of integers from 0 to 255", f.Key)
	}
	values := make([]byte, len(f.numbers))
	for i, number := range f.numbers {
		if values[i] = byte(number); int64(values[i]) != number {
			return nil, f.At.Errorf("%s[%d] is %d, which is not from 0 to 255", f.Key, i, number)
		}
	}
	return values, nil
}
