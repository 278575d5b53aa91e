package server

import (
	"errors"

	"github.com/vsp/vsp/toolchain"
	"github.com/vsp/vsp/toolchain/client"
	"github.com/vsp/vsp/toolchain/internal/box"
	"github.com/vsp/vsp/toolchain/internal/computer"
	"github.com/vsp/vsp/toolchain/internal/protocol"
)

// Bind makes the job of a private function: the server's own program, on a client's encrypted arguments. Its result
// holds only what reveal names, as for 'vsp run --reveal', or else what main returns and the VSP_OUTPUT variables.
//
// The job and its snapshots show the program to the client. Send only the result.
func Bind(key *client.BootstrapKey, program *toolchain.Program, arguments *client.Arguments, reveal ...string) (*client.Job, error) {
	if box.Open(arguments).HasPointers {
		return nil, protocol.ErrHasPointers
	}
	loaded := box.Open(program)
	executable, machine, err := loaded.Core.For(loaded.Executable)
	if err != nil {
		return nil, err
	}
	outputs, err := protocol.FindOutputs(executable, reveal)
	if err != nil {
		return nil, err
	}
	job, err := box.Open(arguments).Bind(box.Open(key), machine, executable, outputs)
	if err != nil {
		return nil, err
	}
	if err := box.Open(arguments).CheckStack(executable); err != nil && !errors.Is(err, computer.ErrDepthUnknown) {
		return nil, err
	}
	return box.Seal[client.Job](job), nil
}
