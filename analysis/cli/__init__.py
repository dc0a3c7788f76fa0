"""The command line: it parses, calls and prints. Nothing imports it."""
