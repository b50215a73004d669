"""One module for each `pzb` command. They parse arguments and print; the work is done elsewhere."""
