"""The magnet signal as sound: recordings, and the levels that the decoder finds in them."""
