package protocol

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/vsp/vsp/toolchain/internal/atomicfile"
)

// InFile names the file that an error is about, once.
func InFile(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == path {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

// ReadFile opens a file for read, and names it in any error.
func ReadFile[T any](path string, read func(io.Reader) (T, error)) (value T, err error) {
	file, err := os.Open(path)
	if err != nil {
		return value, InFile(path, err)
	}
	defer file.Close() //nolint:errcheck // read only
	value, err = read(file)
	return value, InFile(path, err)
}

// PeekHeader reads the header of a container. It leaves alone a pipe, which can be read only once.
func PeekHeader(path string) (Header, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return Header{}, fs.ErrInvalid
	}
	return ReadFile(path, ReadHeader)
}

// RefuseSecretKey keeps an output from replacing a secret key, without which its results are lost.
func RefuseSecretKey(path string) error {
	if header, err := PeekHeader(path); err == nil && header.Kind == KindSecretKey {
		return fmt.Errorf("%s is a secret key, which is never overwritten; choose another output", path)
	}
	return nil
}

// WriteFile gives what write produces to the file, whole or not at all. It never replaces a secret key.
func WriteFile(path string, write func(io.Writer) error) error {
	if err := RefuseSecretKey(path); err != nil {
		return err
	}
	return atomicfile.Write(path, write)
}
