"""The papers' tables and errata, and the rule that judges their claims."""
