package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/gofrs/flock"
)

// ErrLocked says that another holds the lock on a file.
var ErrLocked = errors.New("in use by another run")

// Lock claims the right to write a file, which need not exist, until unlock is called or the process ends. It does
// not wait: the error then matches [ErrLocked]. Readers need no lock, and a device or a pipe gets none.
//
// [Write] replaces the file itself, so the lock is on an empty, hidden file beside it.
func Lock(path string) (unlock func(), err error) {
	target, existing, err := resolve(path)
	if err != nil {
		return nil, cannotWrite(path, err)
	}
	if existing != nil && !existing.Mode().IsRegular() {
		return func() {}, nil
	}
	for {
		lock := flock.New(lockPath(target), flock.SetPermissions(0o666))
		locked, err := lock.TryLock()
		switch {
		case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK):
			// Some network disks have no locks, which is no reason to refuse all work on them.
			return func() { release(lock) }, nil
		case err != nil:
			return nil, cannotWrite(path, err)
		case !locked:
			return nil, fmt.Errorf("%s is %w", path, ErrLocked)
		}
		current, err := stillNamed(lock)
		if current {
			return func() { release(lock) }, nil
		}
		if err := errors.Join(err, lock.Close()); err != nil {
			return nil, cannotWrite(path, err)
		}
	}
}

func lockPath(target string) string {
	const longestName = 240 // leaves room for the rest, where a name may have 255 bytes
	dir, name := filepath.Split(target)
	return dir + "." + strings.ToValidUTF8(name[:min(len(name), longestName)], "") + ".lock"
}

// stillNamed reports false if the last holder removed the lock's file just after it was opened here.
func stillNamed(lock *flock.Flock) (bool, error) {
	held, err := lock.Stat()
	if err != nil {
		return false, err
	}
	named, err := os.Stat(lock.Path())
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	return err == nil && os.SameFile(held, named), err
}

// release leaves nothing behind if it can. A file that stays, as after a kill, keeps nobody out.
func release(lock *flock.Flock) {
	err := os.Remove(lock.Path())
	_ = lock.Close()
	if errors.Is(err, errSharingViolation) {
		_ = os.Remove(lock.Path()) // Windows removes only a file that nobody has open
	}
}
