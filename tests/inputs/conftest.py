"""Write a made-up file and read it back."""

import re
import shlex

import openpyxl
import pytest

from analysis import inputs
from analysis.errors import InputError


@pytest.fixture
def saved(tmp_path):
    """Save text, bytes, or a workbook given as sheet name -> rows."""

    def save(content, name="data"):
        path = tmp_path / f"{name}.{'xlsx' if isinstance(content, dict) else 'csv'}"
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(saved):
    return lambda kind, content, **options: inputs.read(kind, saved(content), **options)


@pytest.fixture
def refusal(read):
    def message(kind, content, **options):
        with pytest.raises(InputError) as caught:
            read(kind, content, **options)
        return str(caught.value)

    return message


@pytest.fixture
def hints():
    """Return the options that each `-p NAME VALUE` in a message would set, as a shell splits it."""
    pattern = re.compile(r'-p \w+ (?:"[^"]*"|[\w=/:+-]+)')
    return lambda message: [dict([shlex.split(hint)[1:]]) for hint in pattern.findall(message)]


@pytest.fixture
def damaged():
    """Return bytes with a few slips of the kinds that typing, editing and copying make."""
    slips = [b'"', b",", b"\n", b"", b"9" * 30, b"\xff", b"-", b":", b"  ", b"NA", b"0", b"."]

    def damage(content, rng):
        data = bytearray(content)
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 1, 5, 30])] = rng.choice(slips)
        return bytes(data)

    return damage
