"""The web servers, for one cab and for a class."""
