package yosys

import (
	"strings"

	"github.com/vsp/vsp/synth/netlist"
)

// In a file that [Write] made, the registers between pipeline stages are the flip-flops whose vsp_module ends in
// controlModule. Each is named STAGE.FIELD, behind the name of any instance.
const (
	controlModule = "pipeline"
	validField    = "valid"
)

// restorePipeline fills in the netlist's Pipeline from the attributes and names that a file has.
func restorePipeline(n *netlist.Netlist) {
	stageAt := map[netlist.Origin]int{}
	for _, flop := range n.Flops {
		origin := n.Origin(flop.Q.ID())
		holder, isControl := strings.CutSuffix("."+origin.Module, "."+controlModule)
		_, field, isField := strings.Cut("."+flop.Name, "."+origin.Stage+".")
		if !isControl || !isField || origin.Stage == "" {
			continue
		}
		key := netlist.Origin{Module: origin.Module, Stage: origin.Stage}
		if _, known := stageAt[key]; !known {
			stageAt[key] = len(n.Pipeline)
			n.Pipeline = append(n.Pipeline, netlist.Stage{
				Name: origin.Stage, Module: strings.TrimPrefix(holder, "."), Control: origin.Module,
				Valid: strings.TrimSuffix(flop.Name, field) + validField, Fields: map[string]string{},
			})
		}
		n.Pipeline[stageAt[key]].Fields[flop.Name] = field
	}
}
