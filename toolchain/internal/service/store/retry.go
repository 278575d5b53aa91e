package store

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/nats-io/nats.go"
)

const (
	// requestTimeout is the first wait for an answer, which never comes when a node dies with the request.
	requestTimeout = 2 * time.Second
	// patience outlasts an election or a restart.
	patience = time.Minute
)

// Refusal is an answer, as opposed to a failure to get one: asking again does not help. Clients may see its text.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// Refusef formats a [Refusal].
func Refusef(format string, args ...any) error { return Refusal(fmt.Sprintf(format, args...)) }

// Refused reports whether an error is a [Refusal].
func Refused(err error) bool {
	_, ok := errors.AsType[Refusal](err)
	return ok
}

// Retry repeats a call until it succeeds or is refused, the context or the connection ends, or patience runs out.
// Each time that the call times out it gets twice as long.
func Retry(ctx context.Context, timeout, patience time.Duration, call func(context.Context) error) error {
	start := time.Now()
	for pause := 2 * time.Millisecond; ; pause = min(2*pause, time.Second) {
		attempt, cancel := context.WithTimeout(ctx, timeout)
		err := call(attempt)
		if attempt.Err() != nil {
			timeout *= 2
		}
		cancel()
		if err == nil || Refused(err) || errors.Is(err, nats.ErrConnectionClosed) || time.Since(start) > patience {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(pause/2 + rand.N(pause/2)):
		}
	}
}

func retry(ctx context.Context, timeout time.Duration, call func(context.Context) error) error {
	return Retry(ctx, timeout, patience, call)
}
