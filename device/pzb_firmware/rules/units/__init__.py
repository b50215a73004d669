"""One file for each unit, and one for its panel. A board loads only its own."""
