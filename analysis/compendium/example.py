"""Write a chapter's example: small input files and a parameter file that runs on them."""

from pathlib import Path

from analysis import chapters
from analysis.errors import InputError
from analysis.inputs.writing import to_csv
from analysis.parameters import files


def write(chapter: str, folder: Path) -> list[Path]:
    """Write the files and return their paths. Users edit these files, so none is ever overwritten."""
    about, values, inputs = chapters.part(chapter, "page.example").example()
    texts = {
        name: content if isinstance(content, str) else to_csv(content) for name, content in inputs.items()
    }
    texts["params.yml"] = f"# {about}\n{files.as_yaml(chapter, values)}"
    contents = {folder / name: text.encode("utf-8") for name, text in texts.items()}
    try:
        for path, content in contents.items():
            if path.exists() and path.read_bytes() != content:
                raise InputError(f"{path} already exists, so nothing was written. Name a new folder.")
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in contents.items():
            path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{folder} cannot be written ({error.strerror}). Name another folder.") from None
    return list(contents)
