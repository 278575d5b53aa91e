package tests

import (
	"flag"
	"fmt"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"
)

var recordAPI = flag.Bool("record-api", false, "add what is newly exported to testdata/api.txt")

const apiRecord = "testdata/api.txt"

// The record only ever grows: a line that goes missing is a change that breaks someone's program.
func TestTheExportedAPIKeepsItsPromises(t *testing.T) {
	var public []string
	for _, p := range ourPackages(t) {
		if isPublic(p) {
			public = append(public, p.PkgPath)
		}
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes, Dir: ".."}, public...)
	require.NoError(t, err)
	var exported []string
	for _, p := range loaded {
		require.Empty(t, p.Errors)
		exported = append(exported, features(p.Types)...)
	}
	slices.Sort(exported)

	raw, err := os.ReadFile(apiRecord)
	require.NoError(t, err)
	promised := strings.FieldsFunc(string(raw), func(r rune) bool { return r == '\n' || r == '\r' })
	require.Empty(t, without(promised, exported), "these are promised, and have changed or gone")
	if *recordAPI {
		require.NoError(t, os.WriteFile(apiRecord, []byte(strings.Join(exported, "\n")+"\n"), 0o644))
		return
	}
	assert.Empty(t, without(exported, promised), "these are new; if they are meant to last, run 'make record-api'")
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

// features lists what a program can rely on, one line each, so that adding to a package changes no line.
func features(p *types.Package) (lines []string) {
	name := func(t types.Type) string {
		return types.TypeString(withoutParameterNames(t), func(other *types.Package) string {
			if other == p {
				return ""
			}
			return strings.TrimPrefix(other.Path(), modulePrefix)
		})
	}
	add := func(words ...string) {
		lines = append(lines, strings.TrimPrefix(p.Path(), modulePrefix)+": "+strings.Join(words, " "))
	}
	for _, id := range p.Scope().Names() {
		switch object := p.Scope().Lookup(id).(type) {
		case *types.Const:
			if object.Exported() {
				add("const", id, name(object.Type()), "=", object.Val().ExactString())
			}
		case *types.TypeName:
			if object.Exported() {
				typeFeatures(object, name, add)
			}
		default:
			if object.Exported() {
				add(id, name(object.Type()))
			}
		}
	}
	return lines
}

func typeFeatures(object *types.TypeName, name func(types.Type) string, add func(...string)) {
	t, id := object.Type(), object.Name()
	if fields, isStruct := t.Underlying().(*types.Struct); isStruct {
		add("type", name(t), "struct")
		for field := range fields.Fields() {
			if field.Exported() {
				add("field", id+"."+field.Name(), name(field.Type()))
			}
		}
	} else {
		// An interface is one line, because a new method breaks those who implement it.
		add("type", name(t), name(t.Underlying()))
	}
	if types.Comparable(t) {
		add("comparable", id)
	}
	onValues := types.NewMethodSet(t)
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if m := method.Obj(); m.Exported() {
			receiver := id
			if onValues.Lookup(m.Pkg(), m.Name()) == nil {
				receiver = "*" + id
			}
			add("method", fmt.Sprintf("(%s).%s", receiver, m.Name()), name(method.Type()))
		}
	}
}

func withoutParameterNames(t types.Type) types.Type {
	signature, isFunction := t.(*types.Signature)
	if !isFunction || signature.TypeParams() != nil {
		return t
	}
	unnamed := func(tuple *types.Tuple) *types.Tuple {
		var variables []*types.Var
		for v := range tuple.Variables() {
			variables = append(variables, types.NewParam(0, nil, "", withoutParameterNames(v.Type())))
		}
		return types.NewTuple(variables...)
	}
	return types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
}
