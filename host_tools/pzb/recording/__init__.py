"""Recordings: downloading, reading and making them."""

from pzb.recording.vector_recorder import record_vector

__all__ = ["record_vector"]
