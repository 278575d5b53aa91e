package api

import (
	"bytes"
	"context"
	"encoding/json"

	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

// MaxSignatureBytes lets the description of a function fit one message.
const MaxSignatureBytes = 256 << 10

const errNoSnapshot = store.Refusal("the job runs a published function, so its snapshots stay on the service")

// Function is all that a client may know of a published function.
type Function struct {
	Name           string          `json:"name"`
	Signature      json.RawMessage `json:"signature"`
	Arguments      int             `json:"arguments"`
	ArgumentLength int             `json:"argument_length"`
	Outputs        []string        `json:"outputs"`
	Cycles         int             `json:"cycles"`
	Queries        int             `json:"queries"`
	Used           int             `json:"used"`
}

// Functions lists the names of the published functions.
func (c *Client) Functions(ctx context.Context) ([]string, error) {
	answer, _, err := c.ask(ctx, anyDesk, newRequest(opFunctions, ""), nil)
	return answer.Functions, err
}

// Function describes one.
func (c *Client) Function(ctx context.Context, name string) (Function, error) {
	answer, _, err := c.ask(ctx, anyDesk, newRequest(opFunction, name), nil)
	return answer.Function, err
}

// Call is [Client.Submit] for the encrypted arguments of a published function.
func (c *Client) Call(ctx context.Context, name string, arguments []byte, progress Progress) (store.Status, error) {
	return c.submit(ctx, newRequest(opCall, name), arguments, progress)
}

func (d *Desk) functionNames(ctx context.Context) (names []string, err error) {
	functions, err := d.store.Functions(ctx)
	for _, function := range functions {
		names = append(names, function.Name)
	}
	return names, err
}

func (d *Desk) readFunction(ctx context.Context, name string) (store.Function, *protocol.Function, error) {
	published, err := d.store.Function(ctx, name)
	if err != nil {
		return published, nil, err
	}
	function, err := d.store.ReadFunction(ctx, published)
	return published, function, err
}

func (d *Desk) describe(ctx context.Context, client, name string) (Function, error) {
	published, function, err := d.readFunction(ctx, name)
	if err != nil {
		return Function{}, err
	}
	ledger, err := d.store.Ledger(ctx, client)
	described := Function{
		Name: name, Signature: function.Signature.JSON(), Arguments: function.Arguments(), ArgumentLength: function.ArgumentLength,
		Cycles: function.Cycles, Queries: published.Queries, Used: ledger.Queries[name],
	}
	for _, output := range function.Reveal {
		described.Outputs = append(described.Outputs, output.Name)
	}
	return described, err
}

// admitCall refuses what the header of the arguments decides.
func (d *Desk) admitCall(ctx context.Context, ledger store.Ledger, name string, header protocol.Header) error {
	published, err := d.store.Function(ctx, name)
	if err != nil {
		return err
	}
	if header.Parameters.Insecure() && !published.Insecure {
		return store.Refusal("the function takes no key with insecure test parameters")
	}
	return ledger.AdmitQuery(name, published.Queries)
}

// callSubmission joins a client's arguments and the function in one file, for a worker to bind.
func (d *Desk) callSubmission(ctx context.Context, name string, contents []byte) (store.Submission, error) {
	arguments, err := protocol.ReadArguments(bytes.NewReader(contents))
	if err != nil {
		return store.Submission{}, store.Refusef("%.400s", err)
	}
	published, function, err := d.readFunction(ctx, name)
	if err != nil {
		return store.Submission{}, err
	}
	if err := function.Check(arguments); err != nil {
		return store.Submission{}, store.Refusal(err.Error())
	}
	fullSize, err := function.FullSize(arguments.Parameters, d.Limits.Job())
	if err != nil {
		d.log.Error("a published function passes the limits", "function", name, "error", err)
		return store.Submission{}, store.Refusal("the function passes the service's limits; tell its operator")
	}
	var call bytes.Buffer
	err = protocol.Call{Function: function, Arguments: arguments}.Write(&call)
	return store.Submission{Contents: call.Bytes(), FullSize: fullSize, Cycles: function.Cycles, Function: published}, err
}

// forClient keeps from a client why a published function has failed, which could tell about the function.
func forClient(status store.Status) store.Status {
	if status.Function != "" && status.Reason != "" && status.State != store.Cancelled {
		status.Reason = "the service's log has the cause"
	}
	return status
}
