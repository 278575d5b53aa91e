package packet

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/synth/netlist"
)

// fourWords has 12 bits in a word, so that each takes two bytes of a file, and a byte and a half of an entry.
var fourWords = &netlist.Memory{Name: "m", AddrWidth: 2, Width: 12}

func wordsOf(entry eval.Entry) string {
	value := Value(entry).Uint64()
	return fmt.Sprintf("%03x %03x %03x %03x", value&0xfff, value>>12&0xfff, value>>24&0xfff, value>>36)
}

// elfFile returns an executable without sections, with a segment for each chunk.
func elfFile(order binary.ByteOrder, chunks ...chunk) string {
	const headerSize, segmentSize = 52, 32
	header := elf.Header32{Type: uint16(elf.ET_EXEC), Version: 1, Phoff: headerSize, Phentsize: segmentSize, Phnum: uint16(len(chunks))}
	copy(header.Ident[:], "\x7fELF\x01\x01\x01")
	if order == binary.BigEndian {
		header.Ident[elf.EI_DATA] = byte(elf.ELFDATA2MSB)
	}
	var file, data bytes.Buffer
	_ = binary.Write(&file, order, header)
	for _, c := range chunks {
		offset := headerSize + segmentSize*len(chunks) + data.Len()
		_ = binary.Write(&file, order, elf.Prog32{
			Type: uint32(elf.PT_LOAD), Off: uint32(offset), Vaddr: 0xdead, Paddr: uint32(c.address), Filesz: uint32(len(c.data)), Memsz: 100,
		})
		data.Write(c.data)
	}
	return file.String() + data.String()
}

var twoSegments = elfFile(binary.LittleEndian, chunk{0x102, []byte{0x23, 1}}, chunk{0x2000, []byte{0x56, 4}})

type imageCase struct {
	name, contents string
	address        *uint64
	want           string // the words, or a part of the error
}

var images = []imageCase{
	{"f.hex", "123 aBc\n0x7 0000_0fff", nil, "123 abc 007 fff"},
	{"f.hex", "// title\n@2 1/* a\nb */2//c\n@0 fff @0 1x3", nil, "103 000 001 002"},
	{"f.mem", "000000000011 1000_0000_00z0", nil, "003 800 000 000"},
	{"f", "10 11", nil, "010 011 000 000"},
	{"f.hex", "5 @403 6", new(uint64(0x400)), "005 000 000 006"},
	{"f.bin", "1\x022", nil, "231 032 000 000"},
	{"f", "\x01\x02\x03", nil, "201 003 000 000"},
	{"f.hex", ":0200000480007A\n:020002002301D8\n:00000001FF\n", nil, "000 123 000 000"},
	{"f.hex", ":020000021000EC\n:010006000AEF\n:040000058000000077\n:00000001FF\n\x1a", new(uint64(0x10002)), "000 000 00a 000"},
	{"f", twoSegments, new(uint64(0x100)), "000 123 000 000"},
	{"f", twoSegments, new(uint64(0x2000)), "456 000 000 000"},
	{"f", elfFile(binary.BigEndian, chunk{0x8004, []byte{1, 0x23}}), nil, "000 000 123 000"},
}

var badImages = []imageCase{
	{"f.hex", "1\n1000", nil, "f.hex:2:1: 1000 does not fit the 12 bits"},
	{"f.hex", "1 2 3 4\n 5", nil, "f.hex:2:2: the contents do not fit: this is word 0x4"},
	{"f.hex", "1, 2", nil, `f.hex:1:1: expected a word in hex, found "1,"`},
	{"f.hex", "1 /* 2", nil, "f.hex:1:3: expected a word in hex"},
	{"f.hex", "1 __ 2", nil, "f.hex:1:3: expected a word in hex"},
	{"f.hex", "@ 1", nil, "f.hex:1:1: expected an address"},
	{"f.bin", "123456789", nil, `it has 9 bytes, and "m" holds 8`},
	{"f.bin", "12", nil, "word 0, which takes 2 bytes, does not fit the 12 bits"},
	{"f.bin", "", nil, "no contents to load"},
	{"f.hex", "// none", nil, "no contents to load"},
	{"f.bin", "1", new(uint64(0)), "raw bytes have no addresses"},
	{"f.hex", ":010000000AF5\n", nil, "f.hex:2:1: the file is cut short"},
	{"f.hex", "\n:010000000AF6\n", nil, "f.hex:2:1: the record is damaged"},
	{"f.hex", ":020000000AF4\n", nil, "has 1 bytes of data, but says that it has 2"},
	{"f.hex", ":00000001FF\n:00000001FF", nil, "f.hex:2:1: this record comes after"},
	{"f.hex", ":00000007F9", nil, "no record of type 7"},
	{"f.hex", ":00000001FF", nil, "no contents to load"},
	{"f.hex", ":020000000000FE\n:020001000000FD\n:00000001FF", nil, "gives the byte at 0x1 twice"},
	{"f", twoSegments, nil, `it has bytes from 0x2000 to 0x2001, and "m" is from 0x100 to 0x107`},
	{"f", twoSegments, new(uint64(0x103)), "it has bytes from 0x102 to 0x103"},
	{"f", twoSegments, new(uint64(0)), "it has nothing from 0x0 to 0x7; its bytes begin at 0x102"},
	{"f", twoSegments[:len(twoSegments)-1], nil, "damaged or cut short"},
	{"f", twoSegments[:20], nil, "damaged or cut short"},
}

func TestImages(t *testing.T) {
	for _, c := range images {
		saved := []string{c.contents}
		if filepath.Ext(c.name) == ".hex" {
			saved = append(saved, "\ufeff"+strings.ReplaceAll(c.contents, "\n", "\r\n"), strings.Join(strings.Split(c.contents, ""), "\x00")+"\x00")
		}
		for _, contents := range saved {
			entry, err := parseImage(c.name, []byte(contents), fourWords, ImageOptions{Address: c.address})
			require.NoError(t, err, "%q", contents)
			assert.Equal(t, c.want, wordsOf(entry), "%q", contents)
		}
	}
	for _, c := range badImages {
		_, err := parseImage(c.name, []byte(c.contents), fourWords, ImageOptions{Address: c.address})
		assert.ErrorContains(t, err, c.want, "%q", c.contents)
	}
}

func TestDoubtfulImagesAreWarnedOf(t *testing.T) {
	for contents, want := range map[string]string{"@00000000\n13 00 00 00": "if objcopy made it", "13 00": ""} {
		warning := ""
		options := ImageOptions{Warn: func(message string) { warning = message }}
		_, err := parseImage("f.hex", []byte(contents), &netlist.Memory{AddrWidth: 2, Width: 32}, options)
		require.NoError(t, err)
		assert.Contains(t, warning, want)
		assert.Equal(t, want == "", warning == "")
	}
}

func TestALargeImageIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.bin")
	require.NoError(t, os.WriteFile(path, nil, 0o600))
	require.NoError(t, os.Truncate(path, maxImageBytes+1))
	_, err := ReadImage(path, fourWords, ImageOptions{})
	assert.ErrorContains(t, err, "large.bin: the file is larger than the limit")
}

func FuzzImage(f *testing.F) {
	for _, c := range append(images, badImages...) {
		f.Add(c.contents, uint8(12), c.address != nil, uint64(0x100))
	}
	f.Fuzz(func(t *testing.T, contents string, width uint8, hasAddress bool, address uint64) {
		memory, options := &netlist.Memory{AddrWidth: 3, Width: int(width)}, ImageOptions{}
		if hasAddress {
			options.Address = &address
		}
		entry, err := parseImage("f", []byte(contents), memory, options)
		if err != nil {
			require.ErrorContains(t, err, "f:")
			return
		}
		require.LessOrEqual(t, Value(entry).BitLen(), memory.Bits())
	})
}
