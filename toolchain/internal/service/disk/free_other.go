//go:build !linux && !darwin && !freebsd && !windows

package disk

import (
	"errors"
	"syscall"
)

func freeBytes(string) (int64, error) { return 0, errors.ErrUnsupported }

// IsFull reports whether a write failed for lack of room.
func IsFull(err error) bool { return errors.Is(err, syscall.ENOSPC) }
