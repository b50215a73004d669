"""What the three units do. Nothing here knows of pins, clocks or USB."""
