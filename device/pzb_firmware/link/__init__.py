"""The USB protocol."""
