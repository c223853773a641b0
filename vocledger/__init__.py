"""The project: settings, routes, jobs and the command, over accounts and the ledger."""
