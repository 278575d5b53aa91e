package cli

// NewTool returns the commands of this package and of further groups, in the order that help shows them.
func NewTool(further ...Group) Tool {
	groups := []Group{
		{"Programs", []Command{
			tryCommand,
			compareCommand,
			ccCommand,
			disCommand,
			debugCommand,
			emuCommand,
			boundCommand,
			genkeyCommand,
			genbkeyCommand,
			passphraseCommand,
			encCommand,
			runCommand,
			resumeCommand,
			decCommand,
			infoCommand,
			plainpacketCommand,
			signatureCommand,
			runtimeCommand,
		}},

		{"Circuits", []Command{
			synthCommand,
			costCommand,
			gatesCommand,
			equivCommand,
			dotCommand,
			verilogCommand,
			evalCommand,
			packetEncCommand,
			packetDecCommand,
			convertCommand,
			benchCommand,
		}},
	}
	groups = append(groups, further...)
	return Tool{groups: append(groups, Group{"About", []Command{versionCommand, completionCommand}})}
}
