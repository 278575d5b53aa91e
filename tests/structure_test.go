package tests

import (
	"go/doc"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"
)

const modulePrefix = "github.com/vsp/vsp/"

var loadPackages = sync.OnceValues(func() ([]*packages.Package, error) {
	const mode = packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps
	return packages.Load(&packages.Config{Mode: mode, Dir: ".."}, "./...")
})

func ourPackages(t *testing.T) []*packages.Package {
	loaded, err := loadPackages()
	require.NoError(t, err)
	require.Greater(t, len(loaded), 20)
	return loaded
}

func layerOf(path string) (layer string, ours bool) {
	path, ours = strings.CutPrefix(path, modulePrefix)
	layer, _, _ = strings.Cut(path, "/")
	return layer, ours
}

func isPublic(p *packages.Package) bool {
	return p.Name != "main" && p.Name != "tests" && !strings.Contains(p.PkgPath, "/internal")
}

func TestImportsRunOneWay(t *testing.T) {
	mayImport := map[string][]string{
		"tfhe":      {},
		"synth":     {},
		"hdl":       {"synth"},
		"eval":      {"synth", "tfhe"},
		"cores":     {"hdl", "synth"}, // what hdl elaborates to is a type of synth
		"toolchain": {"tfhe", "synth", "hdl", "eval", "cores"},
		"tests":     {},
	}
	for _, p := range ourPackages(t) {
		from, _ := layerOf(p.PkgPath)
		require.Contains(t, mayImport, from, "a new top-level folder")
		for path := range p.Imports {
			if to, ours := layerOf(path); ours && to != from {
				assert.Contains(t, mayImport[from], to, "%s imports %s", p.PkgPath, path)
			}
		}
	}
}

func TestOnlyTheCommandAndTheServicesClientLinkNATS(t *testing.T) {
	for _, p := range ourPackages(t) {
		links := false
		packages.Visit([]*packages.Package{p}, nil, func(dependency *packages.Package) {
			links = links || strings.HasPrefix(dependency.PkgPath, "github.com/nats-io/")
		})
		if may := strings.HasSuffix(p.PkgPath, "/cmd/vsp") || p.PkgPath == modulePrefix+"toolchain/remote"; may || isPublic(p) {
			assert.Equal(t, may, links, p.PkgPath)
		}
	}
}

func TestPackagesHaveDocsAndExamples(t *testing.T) {
	for _, p := range ourPackages(t) {
		paths, err := filepath.Glob(filepath.Join(p.Dir, "*.go"))
		require.NoError(t, err)
		documented, shown := false, false
		for _, path := range paths {
			file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments)
			require.NoError(t, err)
			documented = documented || file.Doc != nil && !strings.HasSuffix(path, "_test.go")
			shown = shown || slices.ContainsFunc(doc.Examples(file), func(e *doc.Example) bool { return e.Output != "" })
		}
		assert.True(t, documented, "%s has no doc comment", p.PkgPath)
		assert.True(t, shown || !isPublic(p), "%s has no example that runs", p.PkgPath)
	}
}
