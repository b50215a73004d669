"""The page of `pzb emulate`: a board file's parts, on the pins of an emulated Pico."""
