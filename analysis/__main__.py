"""`python -m analysis` is the `troutbook` command, for a computer that will not run the command itself."""

from analysis.cli.commands import main

main()
