"""Host tools for the PZB on-board unit. Only `pzb.testing` is a supported Python interface."""
