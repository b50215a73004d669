"""The course as a static site, which runs its Python in the visitor's browser."""
