"""The running service: store, jobs, API, embedded servers and command line. Nothing here is public Python."""
