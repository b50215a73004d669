"""A route that the board drives with no host. Only a board that has one stored loads any of this."""
