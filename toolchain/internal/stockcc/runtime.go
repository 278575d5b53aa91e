package stockcc

import (
	"embed"
	"io/fs"
)

//go:embed runtime
var embedded embed.FS

// Runtime holds the files that every program is built with: <vsp.h>, the start-up code, the linker script, and what
// a C library needs of a system.
func Runtime() fs.FS {
	files, _ := fs.Sub(embedded, "runtime") // fails only for a malformed name
	return files
}
