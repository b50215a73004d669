"""Recordings: downloading, reading and making them."""
