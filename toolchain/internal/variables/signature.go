package variables

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/vsp/vsp/synth/textfile"
	"github.com/vsp/vsp/toolchain/internal/ctype"
	"github.com/vsp/vsp/toolchain/internal/exe"
)

const signatureVersion = 1

// Signature is all that the client of a private function learns of the program beforehand: the names and the types
// of its inputs. It has no address, and no initial value.
type Signature struct {
	Version int           `json:"vsp_signature"`
	Inputs  []Declaration `json:"inputs"`
}

// Declaration is a name with its type.
type Declaration struct {
	Name string      `json:"name"`
	Type *ctype.Type `json:"type"`
}

func (d Declaration) String() string {
	element, lengths, isArray := strings.Cut(d.Type.String(), "[")
	if isArray {
		lengths = "[" + lengths
	}
	return element + " " + d.Name + lengths
}

// NoInputs returns the signature of a program that takes only arguments.
func NoInputs() *Signature { return &Signature{Version: signatureVersion, Inputs: []Declaration{}} }

// Signature describes the program's inputs, in the order of [Table.Inputs]. It fails if a client could not safely set one.
func (t *Table) Signature() (*Signature, error) {
	signature, inputs := NoInputs(), t.Inputs()
	for _, input := range inputs {
		if _, err := findInput(inputs, input.Name, nil); err != nil {
			return nil, err
		}
		signature.Inputs = append(signature.Inputs, Declaration{input.Name, input.Type})
	}
	return signature, signature.check()
}

func (s *Signature) check() error {
	size, seen := 0, map[string]bool{}
	for _, input := range s.Inputs {
		isPlain := input.Name != "" && strconv.Quote(input.Name) == `"`+input.Name+`"`
		if !isPlain || seen[input.Name] || input.Type.Check() != nil {
			return fmt.Errorf("the input %q is malformed", input.Name)
		}
		if input.Type.HasPointer() {
			return fmt.Errorf("the input %s is or holds a pointer, which a client must not supply", input.Name)
		}
		seen[input.Name], size = true, size+input.Type.Size
		if size > exe.MaxSize {
			return fmt.Errorf("the inputs take more than the %d bytes of the largest RAM", exe.MaxSize)
		}
	}
	return nil
}

// JSON returns the signature's file.
func (s *Signature) JSON() []byte {
	text, _ := json.MarshalIndent(s, "", "  ") // it has nothing that could fail
	return append(text, '\n')
}

// ReadSignature reads the file that [Signature.JSON] made.
func ReadSignature(path string) (*Signature, error) {
	text, err := textfile.Read(path, maxJSONSize)
	if err != nil {
		return nil, err
	}
	signature, err := ParseSignature(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return signature, nil
}

// ParseSignature is [ReadSignature] for text that is at hand. The text may come from a party that is not trusted.
func ParseSignature(text []byte) (*Signature, error) {
	signature := &Signature{Inputs: []Declaration{}}
	err := json.Unmarshal(text, signature)
	switch {
	case signature.Version > signatureVersion:
		return nil, fmt.Errorf("the signature has format version %d, and this vsp reads version %d; upgrade vsp", signature.Version, signatureVersion)
	case err != nil || signature.Version < 1:
		return nil, errors.New("not a program's signature; its owner makes one with 'vsp signature'")
	}
	return signature, signature.check()
}

// Digest identifies the names and the types of the inputs.
func (s *Signature) Digest() [sha256.Size]byte {
	digest := sha256.New()
	for _, input := range s.Inputs {
		_ = json.NewEncoder(digest).Encode(input) // a hash takes every write
	}
	return [sha256.Size]byte(digest.Sum(nil))
}

// Encode returns the bytes of all inputs, one behind the other. The client does not know their initial values, so the
// assignments must give all of them.
func (s *Signature) Encode(assignments []Assignment) (encoded []byte, warnings []string, err error) {
	var inputs []Variable
	size := 0
	for _, input := range s.Inputs {
		inputs = append(inputs, Variable{Name: input.Name, Place: ctype.Place{Type: input.Type, Bit: 8 * size}})
		size += input.Type.Size
	}
	memory := ctype.NewMemory(make([]byte, size))
	if err := assign(memory, inputs, assignments, nil); err != nil {
		return nil, nil, err
	}
	for i, input := range inputs {
		free := input.Type.FreeBits()
		if !bytes.Equal(both(input.Bytes(memory.Given), free), free) {
			return nil, nil, fmt.Errorf("a private function needs a whole value for each input, and %v has none", s.Inputs[i])
		}
		if value := input.Bytes(memory.Bytes); !bytes.Equal(both(value, ctype.Place{Type: input.Type}.Mask()), both(value, free)) {
			return nil, nil, fmt.Errorf("%s: for a private function, every string must end in a NUL", input.Name)
		}
	}
	return memory.Bytes, memory.Warnings, nil
}

// both returns the bits that are set in a and in b.
func both(a, b []byte) []byte {
	common := make([]byte, len(a))
	for i := range common {
		common[i] = a[i] & b[i]
	}
	return common
}
