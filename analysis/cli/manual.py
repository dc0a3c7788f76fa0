"""The manual's pages on the command line, written as Markdown from the code that they describe."""

import click

from analysis.cli.commands import app
from analysis.cli.methods import METHODS, FitParameters
from analysis.compendium.reference import parameter_table
from analysis.inputs.parameters import ReadingParameters


def methods() -> str:
    sections = [f"Every method takes these:\n\n{parameter_table(FitParameters, ReadingParameters)}"]
    for name, method in METHODS.items():
        columns = ", ".join(f"`{c.name}`" + ("" if c.required else " (optional)") for c in method.columns)
        own = parameter_table(method.parameters, FitParameters)
        sections.append(f"### {name}\n\n{method.about} Columns: {columns}.\n\n{own}")
    return "\n\n".join(sections)


def commands() -> str:
    sections = []
    for name, command in app.commands.items():
        usage = command.get_help(click.Context(command, info_name=f"troutbook {name}", terminal_width=84))
        sections.append(f"### {name}\n\n```text\n{usage}\n```")
    return "\n\n".join(sections)
