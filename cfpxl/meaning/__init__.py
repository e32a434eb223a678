"""Between the reader and the engine: each row is understood once, and given a typed meaning."""
