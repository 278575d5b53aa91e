package packet

import (
	"bytes"
	"debug/elf"
	"errors"
)

var errCutShort = errors.New("the ELF file is damaged or cut short")

// readELF takes what a programmer of flash memory would: the bytes of the executable, at their load addresses.
func (m *image) readELF(raw []byte) error {
	file, err := elf.NewFile(bytes.NewReader(raw))
	if err != nil {
		return m.file.Errorf("%w: %w", errCutShort, err)
	}
	if file.Type == elf.ET_REL {
		return m.file.Errorf("it is an object file; link it first")
	}
	var chunks []chunk
	total := uint64(0)
	for _, part := range loadedParts(file) {
		total += min(part.size, maxImageBytes+1)
		if part.offset > uint64(len(raw)) || part.size > uint64(len(raw))-part.offset || total > maxImageBytes {
			return m.file.Errorf("%w", errCutShort)
		}
		chunks = append(chunks, chunk{part.address, raw[part.offset:][:part.size]})
	}
	return m.putChunks(chunks, file.Data == elf.ELFDATA2MSB)
}

// elfPart is some bytes of the file, and the address that they are loaded at.
type elfPart struct{ offset, size, address uint64 }

// loadedParts prefers sections, because the first segment often has the file's own headers in front of the code.
func loadedParts(file *elf.File) []elfPart {
	var segments, sections []elfPart
	for _, segment := range file.Progs {
		if segment.Type == elf.PT_LOAD {
			segments = append(segments, elfPart{segment.Off, segment.Filesz, segment.Paddr})
		}
	}
	for _, section := range file.Sections {
		if section.Flags&elf.SHF_ALLOC == 0 || section.Type == elf.SHT_NOBITS {
			continue
		}
		part := elfPart{section.Offset, section.FileSize, section.Addr}
		for _, segment := range segments {
			if part.offset >= segment.offset && part.offset-segment.offset < segment.size {
				part.address = segment.address + (part.offset - segment.offset)
			}
		}
		sections = append(sections, part)
	}
	if len(sections) == 0 {
		return segments
	}
	return sections
}
