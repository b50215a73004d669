"""The files and numbers that users type, and the files that they are given."""
