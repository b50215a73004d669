"""The world: a train with its unit, the line, and the LZB's centre."""
