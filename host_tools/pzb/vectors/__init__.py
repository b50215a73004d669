"""Test vectors: reading them, running them, and reporting on them."""
