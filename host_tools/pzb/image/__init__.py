"""Builds the image: MicroPython, and a file system with the compiled firmware."""
