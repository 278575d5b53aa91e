package debuginfo

import (
	"encoding/binary"
	"slices"
)

// Line is a line of a source file. The zero Line is no line at all.
type Line struct {
	File   string
	Number int
}

// Row says that the code from an address up to that of the next Row comes from a line.
type Row struct {
	Address int
	Line
}

// Sections returns the DWARF sections by name, or nil if there is nothing to say. Units are the linked contents
// of [UnitSection], and rows are in the order of their addresses.
func Sections(units []byte, rows []Row, codeSize int) map[string][]byte {
	if units == nil && rows == nil {
		return nil
	}
	sections := map[string][]byte{".debug_abbrev": abbreviations(), ".debug_info": units}
	if rows != nil {
		// The table is at offset 0 of its section, and covers the code from address 0.
		unit := append(unitHeader(), byte(linesUnit), 0, 0, 0, 0, 0, 0, 0, 0)
		unit = finishUnit(binary.LittleEndian.AppendUint32(unit, uint32(codeSize)))
		sections[".debug_info"], sections[".debug_line"] = append(unit, units...), lineTable(rows, codeSize)
	}
	return sections
}

// The opcodes of a line table.
const (
	lineExtended    = 0
	lineCopy        = 1
	lineAdvancePC   = 2
	lineAdvanceLine = 3
	lineSetFile     = 4
	lineEndSequence = 1 // an extended opcode
)

// lineTable uses only the four first opcodes: the tables are short.
func lineTable(rows []Row, codeSize int) []byte {
	var files []string
	var program []byte
	previous := Row{Line: Line{Number: 1}}
	for _, row := range rows {
		if row.File != "" && row.File != previous.File {
			if !slices.Contains(files, row.File) {
				files = append(files, row.File)
			}
			program = binary.AppendUvarint(append(program, lineSetFile), uint64(1+slices.Index(files, row.File)))
		}
		program = binary.AppendUvarint(append(program, lineAdvancePC), uint64(row.Address-previous.Address))
		program = appendSigned(append(program, lineAdvanceLine), int64(row.Number-previous.Number))
		program = append(program, lineCopy)
		previous = row
	}
	program = binary.AppendUvarint(append(program, lineAdvancePC), uint64(codeSize-previous.Address))
	program = append(program, lineExtended, 1, lineEndSequence)

	header := []byte{
		1, 1, 1, // the least length of an instruction, the operations in one, and that every row is a statement
		0, 1, 13, // the base and range of special opcodes, and the first of them
		0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1, // how many arguments the standard opcodes take
		0, // no directories
	}
	for _, file := range files {
		header = append(append(header, file...), 0, 0, 0, 0) // no directory, time or size
	}
	header = append(header, 0)
	table := binary.LittleEndian.AppendUint32([]byte{0, 0, 0, 0, version, 0}, uint32(len(header)))
	return finishUnit(slices.Concat(table, header, program))
}
