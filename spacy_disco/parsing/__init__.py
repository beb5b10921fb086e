"""The engine: from words to trees."""
