"""PZB for one locomotive on a DCC-EX layout."""
