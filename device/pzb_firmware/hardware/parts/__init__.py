"""The drivers of what only some boards have. Each is imported when the board file names its part."""
