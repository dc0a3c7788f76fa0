# Results that a release got wrong, and that a stored run therefore no longer repeats.
# release -> chapter -> list of {why, files: {file: [columns or keys]}}. The columns and keys must still exist.
1.0.0: {}
