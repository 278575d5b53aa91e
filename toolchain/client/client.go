// Package client is the side of the protocol that holds the secret key: it makes keys, encrypts jobs and decrypts
// results. Its files are those of the vsp command. Package server runs a job in this process, and package remote on a
// service.
package client

import (
	"io"

	"github.com/vsp/vsp/toolchain/internal/box"
	"github.com/vsp/vsp/toolchain/internal/protocol"
)

// File is what may pass between a client and a server. A [SecretKey] is none.
type File interface {
	Write(w io.Writer) error
}

// Save writes a file whole or not at all. It never replaces a secret key.
func Save(path string, file File) error { return protocol.WriteFile(path, file.Write) }

// Load reads a file with one of this package's Read functions, and names it in any error.
func Load[F File](path string, read func(io.Reader) (F, error)) (F, error) {
	return protocol.ReadFile(path, read)
}

// BootstrapKey lets a server compute, but not decrypt. One serves any number of jobs, and goroutines may share it.
type BootstrapKey box.Box[protocol.BootstrapKey]

// ReadBootstrapKey reads what [BootstrapKey.Write] or 'vsp genbkey' wrote.
func ReadBootstrapKey(r io.Reader) (*BootstrapKey, error) {
	key, err := protocol.ReadBootstrapKey(r)
	return box.Seal[BootstrapKey](key), err
}

// Write stores the key.
func (k *BootstrapKey) Write(w io.Writer) error { return box.Open(k).Write(w) }

// ID is that of the secret key that it was made from.
func (k *BootstrapKey) ID() string { return box.Open(k).KeyID.String() }

// Job is an encrypted run: fresh from the client, or a snapshot of one that has begun. It never changes.
type Job box.Box[protocol.Job]

// ReadJob reads what [Job.Write] or 'vsp enc' wrote, or a snapshot.
func ReadJob(r io.Reader) (*Job, error) {
	job, err := protocol.ReadJob(r, protocol.Limits{})
	return box.Seal[Job](job), err
}

// Write stores the job.
func (j *Job) Write(w io.Writer) error { return box.Open(j).Write(w) }

// Cycles returns how many cycles have run.
func (j *Job) Cycles() int { return box.Open(j).Cycles() }

// Arguments are a client's encrypted inputs for a private function: a program that the server keeps.
type Arguments box.Box[protocol.Arguments]

// ReadArguments reads what [Arguments.Write] or 'vsp enc --arguments-only' wrote.
func ReadArguments(r io.Reader) (*Arguments, error) {
	arguments, err := protocol.ReadArguments(r)
	return box.Seal[Arguments](arguments), err
}

// Write stores the arguments.
func (a *Arguments) Write(w io.Writer) error { return box.Open(a).Write(w) }

// Result is the encrypted end of a run.
type Result box.Box[protocol.Result]

// ReadResult reads what [Result.Write] or 'vsp run' wrote.
func ReadResult(r io.Reader) (*Result, error) {
	result, err := protocol.ReadResult(r)
	return box.Seal[Result](result), err
}

// Write stores the result.
func (r *Result) Write(w io.Writer) error { return box.Open(r).Write(w) }
