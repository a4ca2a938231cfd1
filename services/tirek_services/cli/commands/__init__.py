"""One module for each subcommand, with a function of the module's own name."""
