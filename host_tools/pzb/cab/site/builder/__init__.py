"""The builder's page of an exported site: a board over Web Serial, with nothing installed.

`files` and `images` run in the export, the others in the visitor's browser.
"""
