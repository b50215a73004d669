"""Train Simulator Classic, through its RailDriver DLL."""
