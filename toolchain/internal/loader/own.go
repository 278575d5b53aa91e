package loader

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vsp/vsp/synth/netlist"
	"github.com/vsp/vsp/toolchain/internal/computer"
)

// Own is a design that a designer has compiled into their own tool.
type Own struct {
	Name   string
	IsCore bool
	// Build gets the bytes of a core's memories; 0 is the default.
	Build func(romSize, ramSize int) (*netlist.Netlist, error)
}

// OwnDesigns come before our own cores, and before files, of the same name.
type OwnDesigns []Own

// Check refuses names that no command line could tell apart.
func (all OwnDesigns) Check() error {
	names := all.Names()
	for i, name := range names {
		if name == "" || strings.HasPrefix(name, "-") {
			return fmt.Errorf("%q cannot be the name of a design", name)
		}
		if slices.Contains(names[:i], name) {
			return fmt.Errorf("two designs are named %q", name)
		}
	}
	return nil
}

// Names lists the designs in order.
func (all OwnDesigns) Names() (names []string) {
	for _, own := range all {
		names = append(names, own.Name)
	}
	return names
}

// Find returns the design of that name.
func (all OwnDesigns) Find(name string) (own Own, found bool) {
	i := slices.Index(all.Names(), name)
	if i < 0 {
		return Own{}, false
	}
	return all[i], true
}

// IsFile reports whether the name of a design is a path.
func (o Options) IsFile(name string) bool {
	_, isOwn := o.Own.Find(name)
	return !isOwn && !computer.IsBuiltin(name)
}

func (own Own) kind() Kind {
	if own.IsCore {
		return Core
	}
	return Netlist
}

func loadOwn(own Own, options Options) (*Design, error) {
	n, err := own.Build(options.ROMSize, options.RAMSize)
	if err != nil {
		return nil, err
	}
	if options.Warn != nil {
		for _, warning := range n.Warnings {
			options.Warn(warning)
		}
	}
	return &Design{Kind: own.kind(), Netlist: n}, nil
}

// core builds the core that a blueprint names.
func (o Options) core(name string, romSize, ramSize int) (*netlist.Netlist, error) {
	if own, found := o.Own.Find(name); found {
		return own.Build(romSize, ramSize)
	}
	return computer.Core(name, romSize, ramSize)
}
