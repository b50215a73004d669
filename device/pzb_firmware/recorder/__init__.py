"""The trip recorder. docs/reference/recorder.md describes its format."""
