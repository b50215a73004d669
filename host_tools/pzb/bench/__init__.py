"""The measurements of `pzb bench`."""
