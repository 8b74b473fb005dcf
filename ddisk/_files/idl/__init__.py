"""The IDL program's files."""
