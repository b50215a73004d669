"""A desk for the simulator Zusi 3, and our unit as the shadow of its own."""
