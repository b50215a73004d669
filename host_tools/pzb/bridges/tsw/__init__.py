"""Train Sim World, through its HTTP API."""
