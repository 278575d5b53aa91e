package store

import (
	"time"

	"github.com/vsp/vsp/toolchain/internal/protocol"
)

// Limits bound what one client may ask for.
type Limits struct {
	FileBytes  int64 `json:"file_bytes"`  // of an upload, a checkpoint or a result
	Nodes      int   `json:"nodes"`       // of a design
	MemoryBits int   `json:"memory_bits"` // of a design
	Cycles     int   `json:"cycles"`      // of a job, with all its resumptions
	Jobs       int   `json:"jobs"`        // stored at a time, in any state
	Keys       int   `json:"keys"`
}

// MaxEntries is the highest limit on jobs or keys: a client's list of them must fit one message.
const MaxEntries = 1000

// Job returns the limits on a job's file.
func (l Limits) Job() protocol.Limits {
	return protocol.Limits{Bytes: l.FileBytes, Nodes: l.Nodes, MemoryBits: l.MemoryBits}
}

// Settings are the operator's choices, which the workers follow too.
type Settings struct {
	Limits Limits `json:"limits"`
	// Lease is how long a worker may be silent before its job goes to another.
	Lease time.Duration `json:"lease_ns"`
	// Checkpoint is the time between checkpoints.
	Checkpoint time.Duration `json:"checkpoint_ns"`
	// Turn is how long a job runs before it goes to the back of the queue.
	Turn time.Duration `json:"turn_ns"`
}

// DefaultSettings returns the settings of a server that is given none.
func DefaultSettings() Settings {
	return Settings{
		Limits: Limits{FileBytes: 128 << 20, Nodes: 100_000, MemoryBits: 1 << 21, Cycles: 1_000_000, Jobs: 100, Keys: 4},
		Lease:  20 * time.Second, Checkpoint: 30 * time.Second, Turn: 5 * time.Minute,
	}
}
