package cli

// commandGroups is the command table, in the order that help shows it.
func commandGroups() []group {
	return []group{
		{"Programs", []command{
			tryCommand,
			ccCommand,
			disCommand,
			debugCommand,
			emuCommand,
			genkeyCommand,
			genbkeyCommand,
			encCommand,
			runCommand,
			resumeCommand,
			decCommand,
			infoCommand,
			plainpacketCommand,
		}},

		{"Circuits", []command{
			synthCommand,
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

		{"Service", []command{
			serveCommand,
			addClientCommand,
			addWorkerCommand,
			revokeCommand,
			workerCommand,
			remoteRegisterCommand,
			remoteSubmitCommand,
			remoteStatusCommand,
			remoteFetchCommand,
			remoteResumeCommand,
			remoteCancelCommand,
			remoteDeleteCommand,
		}},

		{"About", []command{
			versionCommand,
		}},
	}
}
