"""The trip recorder. docs/recorder.md describes its format."""
