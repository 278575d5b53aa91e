package exe

import (
	"fmt"
	"strings"
)

// Listing shows the instructions, constants and data of a program with their addresses, for people to read.
func (e *Executable) Listing() string {
	var text strings.Builder
	fmt.Fprintf(&text, "# %v, with %d bytes of ROM and %d of RAM\n", e.ISA, e.ROMSize, e.RAMSize)
	e.listMemory(&text, e.ROM, 0, false)
	e.listMemory(&text, e.RAM, e.ISA.DataStart, true)
	return text.String()
}

func (e *Executable) listMemory(text *strings.Builder, memory []byte, start int, inRAM bool) {
	labels := map[int][]Symbol{}
	for _, symbol := range e.Symbols {
		if symbol.InRAM == inRAM {
			labels[symbol.Address] = append(labels[symbol.Address], symbol)
		}
	}
	isCode := !inRAM
	for at := start; at < len(memory); {
		for _, symbol := range labels[at] {
			fmt.Fprintf(text, "\n%s:\n", escaped(symbol.Name))
			isCode = symbol.IsCode()
		}
		fmt.Fprintf(text, "%6x:  ", Symbol{Address: at, InRAM: inRAM}.ELFAddress())
		instruction, known := e.ISA.Disassemble(memory[at:])
		if isCode && known {
			fmt.Fprintf(text, "% -11x  %s", memory[at:at+instruction.Size], instruction.Text)
			if target := at + instruction.Offset; instruction.Jumps {
				fmt.Fprintf(text, "  # %s", escaped(e.Place(target)))
			}
			text.WriteString("\n")
			at += instruction.Size
			continue
		}
		row := 16
		if isCode {
			row = e.ISA.WordSize
		}
		end := at + 1
		for end < len(memory) && end%row != 0 && labels[end] == nil {
			end++
		}
		fmt.Fprintf(text, "% x\n", memory[at:end])
		at = end
	}
}

// escaped keeps the control characters of a name from a terminal.
func escaped(name string) string {
	quoted := fmt.Sprintf("%q", name)
	return quoted[1 : len(quoted)-1]
}
