package service

import (
	"context"
	"errors"
	"fmt"

	"github.com/vsp/vsp/tfhe"
	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/service/access"
	"github.com/vsp/vsp/toolchain/internal/service/api"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

// Publish lets clients call a function, in place of any of that name. What they have used of their queries stays.
func (o *Operator) Publish(ctx context.Context, published store.Function, function *protocol.Function) error {
	settings, err := o.store.Settings(ctx)
	if err != nil {
		return err
	}
	_, err = function.FullSize(tfhe.DefaultParameters(), settings.Limits.Job())
	switch {
	case err != nil:
		return fmt.Errorf("the service could not run the function: %w", err)
	case function.Cycles > settings.Limits.Cycles:
		return fmt.Errorf("%d cycles are more than the service's limit of %d (--max-cycles)", function.Cycles, settings.Limits.Cycles)
	case len(function.Signature.JSON()) > api.MaxSignatureBytes:
		return fmt.Errorf("the types of the inputs take more than %d bytes to describe", api.MaxSignatureBytes)
	}
	return o.store.Publish(ctx, published, function)
}

// Unpublish takes a function away. The queries that it has accepted are still answered.
func (o *Operator) Unpublish(ctx context.Context, name string) error {
	err := o.store.Unpublish(ctx, name)
	if errors.Is(err, store.ErrNoFunction) {
		err = fmt.Errorf("there is no function %q; 'vsp serve functions' lists them", name)
	}
	return err
}

// Function is a published function as the operator sees it.
type Function struct {
	Name    string `json:"name"`
	Cycles  int    `json:"cycles"`
	Queries int    `json:"queries"`
	// Used has the queries so far, by the client's name.
	Used map[string]int `json:"used"`
}

// Functions lists what is published.
func (o *Operator) Functions(ctx context.Context) ([]Function, error) {
	census, err := o.store.Census(ctx)
	if err != nil {
		return nil, err
	}
	functions := []Function{}
	for _, published := range census.Functions {
		function := Function{published.Name, published.Cycles, published.Queries, map[string]int{}}
		for client, account := range census.Accounts {
			if used := account.Queries[published.Name]; used > 0 {
				function.Used[access.NameOf(client)] = used
			}
		}
		functions = append(functions, function)
	}
	return functions, nil
}
