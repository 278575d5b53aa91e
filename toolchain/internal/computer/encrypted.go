package computer

import (
	"github.com/vsp/vsp/eval"
	"github.com/vsp/vsp/toolchain/internal/isa"
	"github.com/vsp/vsp/toolchain/internal/predecode"
)

// Encrypted returns the plan of the design that runs encrypted in place of the computer's own. It does the same in every
// cycle, but the client decodes its ROM.
func (c *Computer) Encrypted() (*predecode.Plan, error) {
	design := c.Design
	if _, core, _ := isa.FindCore(c.Core); c.builtin && core.NewEncrypted != nil {
		bare, err := core.NewEncrypted(c.ROMSize, c.RAMSize)
		if err != nil {
			return nil, err
		}
		twin, err := New(c.Core, bare)
		if err != nil {
			return nil, err
		}
		design = twin.Design
	}
	return predecode.New(design, ROMName), nil
}

// ForEncryption returns that design, and the packet that starts it on these memory images.
func (c *Computer) ForEncryption(rom, ram []byte) (*eval.Design, *eval.Packet, error) {
	plan, err := c.Encrypted()
	if err != nil {
		return nil, nil, err
	}
	return plan.Design, plan.Fill(Packet(rom, ram)), nil
}
