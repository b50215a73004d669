"""Bridges from a unit to what clubs already run. Only `lines`, `links` and `loop` know sockets and the clock."""
