"""What a page is shown and may send, whichever way it is served."""
