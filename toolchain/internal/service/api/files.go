package api

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"github.com/vsp/vsp/toolchain/internal/protocol"
	"github.com/vsp/vsp/toolchain/internal/service/store"
)

// kinds returns what may be uploaded for the operation.
func (op operation) kinds() []protocol.Kind {
	if op == opRegister {
		return []protocol.Kind{protocol.KindBootstrapKey}
	}
	return []protocol.Kind{protocol.KindJob, protocol.KindSnapshot}
}

// upload takes one part of a file, and with the last part carries out the request.
func (d *Desk) upload(ctx context.Context, client string, r request, part []byte) (answer response, err error) {
	var size int64
	if r.Offset == 0 {
		// The header alone decides most refusals, before anything is kept.
		admitted, err := d.admit(ctx, client, r, part)
		if err != nil || admitted.earlier != nil {
			return admitted.answer(), err
		}
		if size = admitted.Size; int64(len(part)) >= size {
			return d.accept(ctx, client, r, func() ([]byte, error) { return part, nil })
		}
	}
	err = d.transfers.use(transferID{client, r.Token, r.Operation}, r.Offset == 0, func(t *transfer) (done bool, err error) {
		if r.Offset == 0 {
			t.size, t.have = size, 0
		}
		if r.Offset > t.have {
			return false, errNoTransfer
		} else if int64(len(part)) > t.size-r.Offset {
			return false, store.Refusal("the file is longer than its header says")
		}
		if _, err := t.file.WriteAt(part, r.Offset); err != nil {
			return false, err
		}
		if t.have = max(t.have, r.Offset+int64(len(part))); t.have < t.size {
			answer.Desk = d.name
			return false, nil
		}
		answer, err = d.accept(ctx, client, r, func() ([]byte, error) {
			contents := make([]byte, t.size)
			_, err := t.file.ReadAt(contents, 0)
			return contents, err
		})
		return true, err
	})
	return answer, err
}

// admission is what the start of a file says about its upload.
type admission struct {
	protocol.Header
	key     store.Key
	earlier *response // unless nil, the request has been carried out before
}

func (a admission) answer() response {
	if a.earlier == nil {
		return response{}
	}
	return *a.earlier
}

func (d *Desk) admit(ctx context.Context, client string, r request, start []byte) (a admission, err error) {
	if a.Header, err = protocol.ReadHeader(bytes.NewReader(start)); err == nil {
		err = a.Expect(r.Operation.kinds()...)
	}
	if err == nil && a.Size > d.limits.FileBytes {
		err = fmt.Errorf("the %s has %d bytes, more than the limit of %d", a.Kind, a.Size, d.limits.FileBytes)
	}
	if err != nil {
		return a, store.Refusal(err.Error())
	}
	ledger, err := d.store.Ledger(ctx, client)
	if err != nil {
		return a, err
	}
	a.key = store.Key{ID: a.KeyID.String(), Parameters: a.Parameters.String()}
	if r.Operation == opRegister {
		if _, found := ledger.Key(a.key.ID); found {
			a.earlier = &response{Known: true}
			return a, nil
		}
		return a, ledger.AdmitKey(d.limits)
	}
	if id, found := ledger.Submitted(r.Token); found {
		a.earlier = &response{}
		a.earlier.Job, err = d.store.Confirm(ctx, client, id)
		return a, err
	}
	a.key, err = ledger.AdmitJob(d.limits, a.key.ID, a.key.Parameters)
	return a, err
}

// accept checks a whole file as a worker will read it, and stores it.
func (d *Desk) accept(ctx context.Context, client string, r request, load func() ([]byte, error)) (answer response, err error) {
	defer d.checks.take(client)()
	contents, err := load()
	if err != nil {
		return answer, err
	}
	// A later part may have overwritten the header that was admitted.
	admitted, err := d.admit(ctx, client, r, contents)
	if err != nil || admitted.earlier != nil {
		return admitted.answer(), err
	}
	if r.Operation == opRegister {
		if _, err := protocol.Verify(bytes.NewReader(contents), d.limits.FileBytes); err != nil {
			return answer, store.Refusal(err.Error())
		}
		if err = d.store.Register(ctx, client, d.limits, admitted.key, contents); err == nil {
			d.log.Info("key registered", "client", client, "key", admitted.key.ID, "parameters", admitted.key.Parameters)
		}
		return answer, err
	}
	job, err := protocol.ReadJob(bytes.NewReader(contents), d.limits.Job())
	if err != nil {
		return answer, store.Refusef("%.400s", err)
	}
	submission := store.Submission{Token: r.Token, Key: admitted.key, Contents: contents, Start: job.Cycles(), Cycles: r.Cycles}
	if answer.Job, err = d.store.Submit(ctx, client, d.limits, submission); err == nil {
		d.log.Info("job accepted", "client", client, "job", answer.Job.ID, "cycles", r.Cycles)
	}
	return answer, err
}

// download gives one part of a job's result or snapshot. All parts come from a copy, so the job may move on meanwhile.
func (d *Desk) download(ctx context.Context, client string, r request) (answer response, part []byte, err error) {
	err = d.transfers.use(transferID{client, r.Token, r.Operation}, r.Offset == 0, func(t *transfer) (done bool, err error) {
		if t.size == 0 {
			file, err := d.fileOf(ctx, client, r)
			if err != nil {
				return false, err
			}
			if err := d.store.ReadFile(ctx, file, t.file); err != nil {
				return false, err
			}
			t.size = file.Size
		}
		if part, err = io.ReadAll(io.NewSectionReader(t.file, r.Offset, int64(store.ChunkSize(d.conn)))); err != nil {
			return false, err
		}
		if answer.Size, done = t.size, int64(len(part)) >= t.size-r.Offset; !done {
			answer.Desk = d.name
		}
		return done, nil
	})
	return answer, part, err
}

func (d *Desk) fileOf(ctx context.Context, client string, r request) (store.File, error) {
	job, err := d.store.Job(ctx, client, r.ID)
	switch {
	case err != nil || r.Operation == opSnapshot:
		return job.Snapshot, err
	case job.State == store.Finished:
		return job.Result, nil
	case job.State.Active():
		return store.File{}, store.Refusef("the job is %s, at cycle %d of %d; --wait waits for it", job.State, job.Cycles, job.Target)
	case job.State == store.Failed:
		return store.File{}, store.Refusef("the job failed: %s", job.Reason)
	}
	return store.File{}, store.Refusef("the job was cancelled at cycle %d; 'vsp remote resume' goes on from there, and with -c 0 makes its result", job.Saved)
}
