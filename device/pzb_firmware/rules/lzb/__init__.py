"""The LZB's guidance, which the unit `lzb80` adds to an I60R."""
