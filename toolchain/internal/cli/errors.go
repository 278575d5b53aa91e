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

func (u *usageError) Error() string {
	if u.hint == "" {
		return u.message
	}
	return u.message + "; " + u.hint
}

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

// reported marks an error that the user has been shown already.
type reported struct{ error }

func (r reported) Unwrap() error { return r.error }

// Reported returns an error that only decides the exit code, and is not printed.
func Reported(err error) error { return reported{err} }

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
	if _, shown := errors.AsType[reported](err); !shown {
		fmt.Fprintln(stderr, prefix+strings.TrimRight(err.Error(), "\n"))
	}
	if _, ok := errors.AsType[*usageError](err); ok {
		return exitUsage
	}
	return exitFailure
}
