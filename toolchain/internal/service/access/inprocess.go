package access

import (
	"bufio"
	"bytes"
	"net"
	"strconv"

	"github.com/nats-io/nats.go"
)

// inProcess connects 'vsp serve' to its embedded NATS.
type inProcess struct{ server nats.InProcessConnProvider }

// InProcessConn implements [nats.InProcessConnProvider].
func (p inProcess) InProcessConn() (net.Conn, error) {
	conn, err := p.server.InProcessConn()
	if err != nil {
		return nil, err
	}
	return &cleanConn{Conn: conn, from: bufio.NewReader(conn)}, nil
}

// cleanConn replaces the carriage returns within the control lines that NATS sends. NATS passes one on in a client's
// reply subject, and its Go client, which takes it for a separator, then drops the connection that serves everybody.
type cleanConn struct {
	net.Conn
	from    *bufio.Reader
	line    []byte // what is left of a control line
	payload int    // how much is left of the message that follows it
}

func (c *cleanConn) Read(p []byte) (n int, err error) {
	if len(c.line) == 0 && c.payload > 0 {
		n, err = c.from.Read(p[:min(len(p), c.payload)])
		c.payload -= n
		return n, err
	}
	if len(c.line) == 0 {
		if err := c.nextLine(); err != nil {
			return 0, err
		}
	}
	n = copy(p, c.line)
	c.line = c.line[n:]
	return n, nil
}

func (c *cleanConn) nextLine() error {
	const end = "\r\n"
	line, err := c.from.ReadBytes('\n')
	if err != nil {
		return err
	}
	line = bytes.ReplaceAll(bytes.TrimSuffix(line, []byte(end)), []byte("\r"), []byte("_"))
	if bytes.HasPrefix(line, []byte("MSG ")) || bytes.HasPrefix(line, []byte("HMSG ")) {
		size, err := strconv.Atoi(string(line[bytes.LastIndexByte(line, ' ')+1:]))
		if err != nil {
			return err
		}
		c.payload = size + len(end)
	}
	c.line = append(line, end...)
	return nil
}
