package exe

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
)

// MaxFileSize is the limit on an executable file, in bytes.
const MaxFileSize = 16 << 20

// Limits that keep the work on a crafted file in proportion to its size.
const (
	maxSegments   = 256
	maxSymbols    = 1 << 17
	maxNameLength = 1024
)

// ErrNotELF is returned by [ParseELF] for a file of some other kind.
var ErrNotELF = errors.New("not an ELF executable")

var errTruncated = errors.New("the ELF file is truncated or damaged")

// elfFile reads with every offset checked. The standard library's reader is not meant for untrusted files.
type elfFile []byte

func (f elfFile) slice(offset, size uint32) ([]byte, error) {
	if uint64(offset)+uint64(size) > uint64(len(f)) {
		return nil, errTruncated
	}
	return f[offset:][:size], nil
}

func readTable[T any](f elfFile, offset, count, entrySize uint32) ([]T, error) {
	if count == 0 {
		return nil, nil
	}
	raw, err := f.slice(offset, count*entrySize)
	if err != nil || int(entrySize) != binary.Size(new(T)) {
		return nil, errTruncated
	}
	table := make([]T, count)
	_, err = binary.Decode(raw, binary.LittleEndian, table)
	return table, err
}

// ParseELF reads an executable. One from another linker, which records no memory sizes, gets the default ones.
func ParseELF(raw []byte) (*Executable, error) {
	if !bytes.HasPrefix(raw, []byte(elf.ELFMAG)) {
		return nil, ErrNotELF
	}
	f := elfFile(raw)
	headers, err := readTable[elf.Header32](f, 0, 1, headerSize)
	if err != nil {
		return nil, err
	}
	header := headers[0]
	switch {
	case elf.Class(header.Ident[elf.EI_CLASS]) != elf.ELFCLASS32 || elf.Data(header.Ident[elf.EI_DATA]) != elf.ELFDATA2LSB:
		return nil, errors.New("an executable for another machine: a CAHPv3 one is little-endian ELF32")
	case elf.Type(header.Type) == elf.ET_REL:
		return nil, errors.New("an object file, which is not linked")
	case header.Phnum > maxSegments:
		return nil, fmt.Errorf("the ELF file has more than the limit of %d segments", maxSegments)
	}
	segments, err := readTable[elf.Prog32](f, header.Phoff, uint32(header.Phnum), uint32(header.Phentsize))
	if err != nil {
		return nil, err
	}
	e := &Executable{RAM: make([]byte, DataStart), ROMSize: DefaultSize, RAMSize: DefaultSize}
	for _, segment := range segments {
		if err := e.readSegment(f, segment); err != nil {
			return nil, err
		}
	}
	if len(e.ROM) == 0 {
		return nil, errors.New("the ELF file has no code")
	}
	if e.Symbols, err = readSymbols(f, header); err != nil {
		return nil, err
	}
	return e, nil
}

func (e *Executable) readSegment(f elfFile, segment elf.Prog32) error {
	kind := elf.ProgType(segment.Type)
	if kind != elf.PT_LOAD && kind != elf.PT_NOTE || segment.Filesz == 0 && segment.Memsz == 0 {
		return nil
	}
	contents, err := f.slice(segment.Off, segment.Filesz)
	if err != nil && segment.Filesz > 0 {
		return err
	}
	if kind == elf.PT_NOTE {
		return e.readNote(contents)
	}
	memory, start := &e.ROM, uint64(segment.Vaddr)
	if start >= ramBase {
		memory, start = &e.RAM, start-ramBase
	}
	end := start + uint64(max(segment.Filesz, segment.Memsz))
	if end > MaxSize {
		return fmt.Errorf("a segment at address %#x lies outside ROM and RAM", segment.Vaddr)
	}
	if missing := int(end) - len(*memory); missing > 0 {
		*memory = append(*memory, make([]byte, missing)...)
	}
	copy((*memory)[start:], contents)
	return nil
}

func (e *Executable) readNote(contents []byte) error {
	var note sizesNote
	if _, err := binary.Decode(contents, binary.LittleEndian, &note); err != nil || note.Name != noteName {
		return nil // another tool's note
	}
	if note.Version != noteVersion {
		return fmt.Errorf("the executable has format version %d, and this vsp reads version %d; upgrade vsp", note.Version, noteVersion)
	}
	e.ROMSize, e.RAMSize = int(note.ROMSize), int(note.RAMSize)
	if err := CheckSize("ROM", e.ROMSize); err != nil {
		return err
	}
	return CheckSize("RAM", e.RAMSize)
}

func readSymbols(f elfFile, header elf.Header32) ([]Symbol, error) {
	sections, err := readTable[elf.Section32](f, header.Shoff, uint32(header.Shnum), uint32(header.Shentsize))
	if err != nil {
		return nil, err
	}
	for _, section := range sections {
		if elf.SectionType(section.Type) != elf.SHT_SYMTAB {
			continue
		}
		if section.Link >= uint32(len(sections)) || section.Size/elf.Sym32Size > maxSymbols {
			return nil, errTruncated
		}
		names, err := f.slice(sections[section.Link].Off, sections[section.Link].Size)
		if err != nil {
			return nil, err
		}
		entries, err := readTable[elf.Sym32](f, section.Off, section.Size/elf.Sym32Size, elf.Sym32Size)
		if err != nil {
			return nil, err
		}
		return convertSymbols(entries, string(names)), nil
	}
	return nil, nil
}

// convertSymbols keeps the entries that name a place in ROM or RAM.
func convertSymbols(entries []elf.Sym32, names string) (symbols []Symbol) {
	for _, entry := range entries {
		section := elf.SectionIndex(entry.Shndx)
		if elf.ST_TYPE(entry.Info) > elf.STT_FUNC || section == elf.SHN_UNDEF || section >= elf.SHN_LORESERVE ||
			entry.Value >= ramBase+MaxSize || entry.Size > MaxSize || entry.Name >= uint32(len(names)) {
			continue
		}
		name := names[entry.Name:]
		if length := strings.IndexByte(name[:min(len(name), maxNameLength)], 0); length > 0 {
			symbols = append(symbols, Symbol{Name: name[:length], Address: int(entry.Value % ramBase), Size: int(entry.Size),
				InRAM: entry.Value >= ramBase, Global: elf.ST_BIND(entry.Info) != elf.STB_LOCAL})
		}
	}
	SortSymbols(symbols)
	return symbols
}
