"""A desk that mirrors a simulator, whichever it is."""
