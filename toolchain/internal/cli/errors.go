package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/vsp/vsp/toolchain/internal/protocol"
)

// usageError is a wrong command line.
type usageError struct{ message, hint string }

func (u *usageError) Error() string { return u.message + "; " + u.hint }

// Usagef reports a wrong command line: vsp points to the command's help and exits with 2.
func Usagef(format string, args ...any) error {
	return &usageError{message: fmt.Sprintf(format, args...)}
}

// Hintf adds what to do about an error, on the same line.
func Hintf(err error, format string, args ...any) error {
	return fmt.Errorf("%w; %s", err, fmt.Sprintf(format, args...))
}

// diagnostic marks an error that starts with file:line:col, which editors find only at the start of a line.
type diagnostic struct{ error }

func (d diagnostic) Unwrap() error { return d.error }

// InFile names the file that an error is about, once.
func InFile(path string, err error) error { return protocol.InFile(path, err) }

// report prints the error, if any, and returns the exit code.
func report(stderr io.Writer, err error) int {
	if err == nil {
		return exitOK
	}
	prefix := "vsp: "
	if _, ok := errors.AsType[diagnostic](err); ok {
		prefix = ""
	}
	fmt.Fprintln(stderr, prefix+strings.TrimRight(err.Error(), "\n"))
	if _, ok := errors.AsType[*usageError](err); ok {
		return exitUsage
	}
	return exitFailure
}
