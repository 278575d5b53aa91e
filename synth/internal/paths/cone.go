// Package paths follows what depends on what within a cycle.
package paths

import "github.com/vsp/vsp/synth/netlist"

// Cone marks the roots, and the nodes that they read, directly or not.
func Cone(n *netlist.Netlist, roots []netlist.Lit) []bool {
	inside := make([]bool, n.Len())
	for _, root := range roots {
		inside[root.ID()] = true
	}
	for id := n.Len() - 1; id > 0; id-- {
		if inside[id] {
			for _, fanin := range n.Fanins(id) {
				inside[fanin.ID()] = true
			}
		}
	}
	return inside
}
