// Package servicecli has the commands of the service. They are apart from package cli, so that a designer's own
// tool does not link NATS.
package servicecli

import "github.com/vsp/vsp/toolchain/internal/cli"

// Tool returns the whole vsp command.
func Tool() cli.Tool {
	return cli.NewTool(cli.Group{Title: "Service", Commands: []cli.Command{
		serveCommand,
		addClientCommand,
		addWorkerCommand,
		revokeCommand,
		partiesCommand,
		jobsCommand,
		cancelCommand,
		purgeCommand,
		publishCommand,
		unpublishCommand,
		functionsCommand,
		workerCommand,
		remoteRegisterCommand,
		remoteSubmitCommand,
		remoteStatusCommand,
		remoteFetchCommand,
		remoteResumeCommand,
		remoteCancelCommand,
		remoteDeleteCommand,
		remoteFunctionsCommand,
	}})
}
