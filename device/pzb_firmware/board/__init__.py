"""The program on a board: its tasks and their scheduler, its modes, settings and self-checks."""
