package cli

import (
	"io"
	"io/fs"
	"os"

	"github.com/vsp/vsp/toolchain/internal/protocol"
)

// readFile opens a file for read, and names it in any error.
func readFile[T any](path string, read func(io.Reader) (T, error)) (value T, err error) {
	file, err := os.Open(path)
	if err != nil {
		return value, inFile(path, err)
	}
	defer file.Close() //nolint:errcheck // read only
	value, err = read(file)
	return value, inFile(path, err)
}

// peekHeader reads the header of one of vsp's own files. It leaves alone a pipe, which can be read only once.
func peekHeader(path string) (protocol.Header, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return protocol.Header{}, fs.ErrInvalid
	}
	return readFile(path, protocol.ReadHeader)
}
