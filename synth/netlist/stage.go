package netlist

// Stage describes the hardware around one stage of a pipeline. Which nodes belong to the stage, their origins say.
type Stage struct {
	Name    string // as in Origin.Stage
	Module  string // the module that holds the pipeline
	Control string // the module of the pipeline's registers, valid bits and stall chain
	// Fields maps each register in front of the stage to the field that it carries, such as "alu.subtract".
	Fields map[string]string
	// Valid, Stall and Flush name the stage's Signals, which need not exist. Valid also names its flip-flop.
	Valid, Stall, Flush string
}

// copyPipeline is part of every copy, since the flip-flops and origins to which the stages refer are.
func (c *Copy) copyPipeline() {
	for _, stage := range c.from.Pipeline {
		copied := Stage{
			Name: stage.Name, Module: c.qualified(stage.Module), Control: c.qualified(stage.Control), Fields: map[string]string{},
			Valid: c.qualified(stage.Valid), Stall: c.qualified(stage.Stall), Flush: c.qualified(stage.Flush),
		}
		for register, field := range stage.Fields {
			copied.Fields[c.qualified(register)] = field
		}
		c.To.Pipeline = append(c.To.Pipeline, copied)
	}
}
