package store

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// commitTimeout bounds the time from storing a file to naming it in a record.
	commitTimeout = 15 * time.Minute
	// slowLink is the time that a byte is allowed on its way into the object store.
	slowLink = time.Second / (4 << 20)
)

// File is an object in the object store. The zero value is none.
type File struct {
	Name   string `json:"name"`
	NUID   string `json:"nuid"` // names the subject of its chunks
	Size   int64  `json:"size"`
	Digest string `json:"digest"`
}

// subjects returns those of the object's description and of its chunks, as the object store lays them out.
func (f File) subjects() []string {
	if f.Name == "" {
		return nil
	}
	return []string{filePrefix + "M." + base64.URLEncoding.EncodeToString([]byte(f.Name)), f.chunkSubject()}
}

func (f File) chunkSubject() string { return filePrefix + "C." + f.NUID }

// ChunkSize returns how many bytes of a file go into one message.
func ChunkSize(conn *nats.Conn) int { return int(max(1<<10, min(512<<10, conn.MaxPayload()/2))) }

func (s *Store) putFile(ctx context.Context, folder string, contents []byte) (file File, err error) {
	err = retry(ctx, requestTimeout+2*slowLink*time.Duration(len(contents)), func(ctx context.Context) error {
		info, err := s.files.Put(ctx, jetstream.ObjectMeta{
			Name: folder + "/" + rand.Text(),
			Opts: &jetstream.ObjectMetaOptions{ChunkSize: uint32(ChunkSize(s.js.Conn()))},
		}, bytes.NewReader(contents))
		if err != nil {
			return err
		}
		// During an election Put may resend a chunk out of order, and still succeed.
		file = File{info.Name, info.NUID, int64(info.Size), info.Digest}
		return s.ReadFile(ctx, file, io.Discard)
	})
	return file, err
}

// ReadFile copies a file and checks its digest. It gets the chunks one by one, from any replica: the object store's
// own Get makes a consumer for each read, which is work for a whole cluster and may land on a dead node.
func (s *Store) ReadFile(ctx context.Context, file File, w io.Writer) error {
	const lag = 5 * time.Second // that a replica is allowed
	digest := sha256.New()
	for next, copied := uint64(1), int64(0); copied < file.Size; {
		var chunk *jetstream.RawStreamMsg
		start := time.Now()
		err := retry(ctx, requestTimeout, func(ctx context.Context) (err error) {
			chunk, err = s.fileLog.GetMsg(ctx, next, jetstream.WithGetMsgSubject(file.chunkSubject()))
			if errors.Is(err, jetstream.ErrMsgNotFound) && (time.Since(start) > lag || s.fileLog.CachedInfo().Config.Replicas <= 1) {
				return nil
			}
			return err
		})
		if err != nil {
			return err
		} else if chunk == nil {
			return fmt.Errorf("the stored file %s is missing", file.Name)
		}
		if _, err := io.MultiWriter(w, digest).Write(chunk.Data); err != nil {
			return err
		}
		next, copied = chunk.Sequence+1, copied+int64(len(chunk.Data))
	}
	if jetstream.GetObjectDigestValue(digest) != file.Digest {
		return fmt.Errorf("the stored file %s fails its checksum", file.Name)
	}
	return nil
}

// discard removes files that no record names. What it fails to remove, a sweep does.
func (s *Store) discard(ctx context.Context, files ...File) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	for _, file := range files {
		for _, subject := range file.subjects() {
			_ = purge(ctx, s.fileLog, subject)
		}
	}
}
