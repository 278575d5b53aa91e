// Package libc embeds the headers and the source of the C library.
package libc

import (
	"embed"
	"io/fs"
	"regexp"
	"strings"
)

const (
	// Dir is the folder in which the library's files appear to be.
	Dir = "<vsp>"
	// Source is the file that includes all of the library's code.
	Source = "library.c"
	// Predefined is the file of the macros that every other starts with.
	Predefined = "predefined.c"
)

// NoStreams explains why there is no stdio.h.
const NoStreams = "a program has no streams; it reads argv and the variables marked VSP_INPUT, " +
	"and its results are main's return value (register x8) and its global variables (vsp dec --print NAME)"

//go:embed include src
var files embed.FS

// Read returns a header, or a file of the library's code.
func Read(name string) ([]byte, error) {
	if strings.HasSuffix(name, ".c") {
		return files.ReadFile("src/" + name)
	}
	return files.ReadFile("include/" + name)
}

// Headers lists the headers in alphabetical order.
func Headers() []string {
	paths, _ := fs.Glob(files, "include/*.h")
	for i, path := range paths {
		paths[i] = strings.TrimPrefix(path, "include/")
	}
	return paths
}

// HeaderOf returns the header that declares a name, or "".
func HeaderOf(name string) string {
	name = regexp.QuoteMeta(name)
	declaration := regexp.MustCompile(`(?m)^#define ` + name + `\b|^typedef .* ` + name + `;|^\w[^(\n]*[ *]` + name + `\(`)
	for _, header := range Headers() {
		if text, _ := Read(header); declaration.Match(text) {
			return header
		}
	}
	return ""
}
