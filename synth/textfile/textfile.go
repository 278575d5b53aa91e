// Package textfile reads text as editors really save it: with a byte-order mark, in UTF-16, or with CRLF.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"golang.org/x/text/encoding/unicode"

	"github.com/vsp/vsp/synth/internal/fields"
)

// Read returns the cleaned contents of a file of at most limit bytes. Errors name the file.
func Read(path string, limit int64) ([]byte, error) {
	raw, err := ReadRaw(path, limit)
	if err != nil {
		return nil, err
	}
	text, err := Clean(raw)
	if err != nil {
		return nil, fields.InFile(path, err)
	}
	return text, nil
}

// ReadRaw is [Read] without the cleaning, for a file that may prove not to be text.
func ReadRaw(path string, limit int64) ([]byte, error) {
	raw, err := readAtMost(path, limit)
	if err != nil {
		return nil, fields.InFile(path, err)
	}
	return raw, nil
}

func readAtMost(path string, limit int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // read only
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	tooLarge := fmt.Errorf("the file is larger than the limit of %d bytes", limit)
	if info.Size() > limit {
		return nil, tooLarge
	}
	// A pipe reports no size, so the read is bounded too.
	contents := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := contents.ReadFrom(io.LimitReader(file, limit+1)); err != nil {
		return nil, err
	}
	if int64(contents.Len()) > limit {
		return nil, tooLarge
	}
	return contents.Bytes(), nil
}

// Clean converts UTF-16 to UTF-8, drops a byte-order mark, and turns CRLF and CR into LF.
// It may return part of its argument.
func Clean(raw []byte) ([]byte, error) {
	if bytes.HasPrefix(raw, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(raw, []byte("\x00\x00\xfe\xff")) {
		return nil, errors.New("the text is UTF-32; save it as UTF-8")
	}
	if order, ok := utf16Order(raw); ok {
		if len(raw)%2 != 0 {
			return nil, errors.New("the UTF-16 text ends in the middle of a character")
		}
		decoded, err := unicode.UTF16(order, unicode.IgnoreBOM).NewDecoder().Bytes(raw)
		if err != nil {
			return nil, fmt.Errorf("decoding UTF-16: %w", err)
		}
		raw = decoded
	}
	raw = bytes.TrimLeft(raw, "\ufeff")
	if bytes.IndexByte(raw, '\r') >= 0 {
		raw = bytes.ReplaceAll(raw, []byte("\r\n"), []byte("\n"))
		raw = bytes.ReplaceAll(raw, []byte("\r"), []byte("\n"))
	}
	return raw, nil
}

// utf16Order recognizes UTF-16 by its mark, or by the zero byte of a leading ASCII character.
func utf16Order(raw []byte) (unicode.Endianness, bool) {
	switch {
	case len(raw) < 2:
	case raw[0] == 0xff && raw[1] == 0xfe, raw[0] != 0 && raw[1] == 0:
		return unicode.LittleEndian, true
	case raw[0] == 0xfe && raw[1] == 0xff, raw[0] == 0 && raw[1] != 0:
		return unicode.BigEndian, true
	}
	return unicode.LittleEndian, false
}
