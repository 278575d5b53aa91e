package packet

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
)

// The types of record in Intel hex.
const (
	intelData           = 0
	intelEnd            = 1
	intelSegmentAddress = 2 // the following addresses count from 16 times this
	intelSegmentStart   = 3
	intelLinearAddress  = 4 // the upper 16 bits of the following addresses
	intelLinearStart    = 5
)

type intelRecord struct {
	kind    byte
	address uint64
	data    []byte
}

func (m *image) readIntelHex() error {
	var chunks []chunk
	var upper uint64
	offset, ended := 0, false
	for line := range bytes.Lines(m.file.Text) {
		at := m.file.At(offset)
		offset += len(line)
		line = bytes.Trim(line, " \t\n\x1a") // the last ends a file under DOS
		if len(line) == 0 {
			continue
		}
		record, err := parseIntelRecord(line)
		switch {
		case err != nil:
			return at.Errorf("%w", err)
		case ended:
			return at.Errorf("this record comes after the one that ends the file")
		case record.kind == intelData:
			chunks = append(chunks, chunk{upper + record.address, record.data})
		case record.kind == intelEnd:
			ended = true
		case record.kind == intelSegmentAddress && len(record.data) == 2:
			upper = uint64(binary.BigEndian.Uint16(record.data)) << 4
		case record.kind == intelLinearAddress && len(record.data) == 2:
			upper = uint64(binary.BigEndian.Uint16(record.data)) << 16
		case record.kind != intelSegmentStart && record.kind != intelLinearStart:
			return at.Errorf("Intel hex has no record of type %d with %d bytes", record.kind, len(record.data))
		}
	}
	if !ended {
		return m.file.At(offset).Errorf("the file is cut short: Intel hex ends with :00000001FF")
	}
	return m.putChunks(chunks, false)
}

// parseIntelRecord reads a colon and then, in hex: the data's length, a 16-bit address, the type, the data, and a
// byte that brings the sum of them all to 0.
func parseIntelRecord(line []byte) (intelRecord, error) {
	const overhead = 5
	digits, hasColon := bytes.CutPrefix(line, []byte(":"))
	record, err := hex.AppendDecode(nil, digits)
	if !hasColon || err != nil || len(record) < overhead {
		return intelRecord{}, errors.New("expected a record of Intel hex: a colon, and five or more pairs of hex digits")
	}
	data := record[4 : len(record)-1]
	if len(data) != int(record[0]) {
		return intelRecord{}, fmt.Errorf("the record has %d bytes of data, but says that it has %d", len(data), record[0])
	}
	var sum byte
	for _, value := range record {
		sum += value
	}
	if sum != 0 {
		return intelRecord{}, errors.New("the record is damaged: its checksum is wrong")
	}
	return intelRecord{kind: record[3], address: uint64(binary.BigEndian.Uint16(record[1:])), data: data}, nil
}
