package eval

import (
	"encoding/binary"
	"fmt"
)

// decoder reads stored bytes. After the first fault it returns zeros, and err says what and where that was.
type decoder struct {
	what string
	data []byte
	at   int
	err  error
}

func (d *decoder) failf(format string, args ...any) {
	if d.err == nil {
		d.err = fmt.Errorf("the stored %s is damaged at byte %d: %s", d.what, d.at, fmt.Sprintf(format, args...))
	}
}

func (d *decoder) bytes(count int) []byte {
	if count > len(d.data)-d.at {
		d.failf("it ends too early")
	}
	if d.err != nil {
		return nil
	}
	d.at += count
	return d.data[d.at-count : d.at]
}

func (d *decoder) number(name string, most int) int {
	value, size := binary.Uvarint(d.data[d.at:])
	if size <= 0 {
		d.failf("it ends too early")
	} else if most < 0 || value > uint64(most) {
		d.failf("%s is %d, past the limit of %d", name, value, most)
	}
	if d.err != nil {
		return 0
	}
	d.at += size
	return int(value)
}

// count reads the length of a list whose items take at least a byte each.
func (d *decoder) count(name string) int { return d.number(name, len(d.data)-d.at) }

func (d *decoder) flag() bool { return d.number("a flag", 1) == 1 }

func (d *decoder) text() string { return string(d.bytes(d.count("the length of a name"))) }

func (d *decoder) fixed() uint64 {
	if raw := d.bytes(8); raw != nil {
		return binary.LittleEndian.Uint64(raw)
	}
	return 0
}

func (d *decoder) version(newest int) int {
	version := d.number("the version", 1<<30)
	if d.err == nil && (version < 1 || version > newest) {
		d.err = fmt.Errorf("the stored %s has format version %d, and this release reads 1 to %d", d.what, version, newest)
	}
	return version
}

func (d *decoder) finish() error {
	if d.at < len(d.data) {
		d.failf("%d bytes follow its end", len(d.data)-d.at)
	}
	return d.err
}

// encoder writes what a decoder reads.
type encoder struct{ data []byte }

func (e *encoder) number(value int) { e.data = binary.AppendUvarint(e.data, uint64(value)) }

func (e *encoder) flag(value bool) {
	if e.number(0); value {
		e.data[len(e.data)-1] = 1
	}
}

func (e *encoder) text(value string) {
	e.number(len(value))
	e.data = append(e.data, value...)
}

func (e *encoder) fixed(value uint64) { e.data = binary.LittleEndian.AppendUint64(e.data, value) }
