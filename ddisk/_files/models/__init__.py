"""Model files, in TOML."""
