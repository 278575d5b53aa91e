package remote

import (
	"context"
	"encoding/json"

	"github.com/vsp/vsp/toolchain/client"
)

// Function is what a client may know of a private function: a program that the service's operator has published.
type Function struct {
	Name string `json:"name"`
	// Signature names its inputs and their types, for [client.SecretKey.EncryptArguments].
	Signature json.RawMessage `json:"signature"`
	// Arguments is how many it takes in argv, each of up to ArgumentLength bytes.
	Arguments      int `json:"arguments"`
	ArgumentLength int `json:"argument_length"`
	// Outputs names what its answer holds.
	Outputs []string `json:"outputs"`
	Cycles  int      `json:"cycles"`
	// Queries is how often each client may call it, and Used how often this one has.
	Queries int `json:"queries"`
	Used    int `json:"used"`
}

// Functions lists the names of the published functions.
func (s *Service) Functions(ctx context.Context) ([]string, error) { return s.api.Functions(ctx) }

// Function describes a published function.
func (s *Service) Function(ctx context.Context, name string) (Function, error) {
	function, err := s.api.Function(ctx, name)
	return Function(function), err
}

// Call uses up one query of a published function, and returns the id of the job that answers it. That job has a
// result, but never a snapshot. Errors are as for [Service.Submit].
func (s *Service) Call(ctx context.Context, name string, arguments *client.Arguments) (id string, err error) {
	file, err := encode(arguments)
	if err != nil {
		return "", err
	}
	return submitted(s.api.Call(ctx, name, file, s.transferred))
}
