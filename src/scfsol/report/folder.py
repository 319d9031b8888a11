"""Put a report's files into a folder that may hold an earlier report, and files of the user's own."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from scfsol.errors import InputError
from scfsol.files import RECORD, publish, require_writable, unedited_files

PAGE, WORKBOOK, FIGURES = "report.html", "tables.xlsx", "figures"


def check_folder(folder: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse what would stop `save`, so that the user hears of it before the fits and not after."""
    for place in (*folder.parents, folder, folder / FIGURES):
        if place.exists() and not place.is_dir():
            raise InputError(f"{place}: is a file, where the report needs a folder. Choose another folder.")
    paths = [folder / name for name in [PAGE, WORKBOOK, *unedited_files(folder / RECORD)]]
    for path in filter(Path.exists, paths):
        if any(given.exists() and path.samefile(given) for given in inputs):
            raise InputError(f"{path}: is an input, and the report would replace it. Choose another folder.")
    require_writable(paths)


def save(files: Mapping[str, bytes], folder: Path) -> None:
    """`files` holds the contents by path within the folder."""
    # The workbook goes first: it is the likeliest to be refused, and then nothing has changed.
    names = sorted(files, key=lambda name: name != WORKBOOK)
    publish({name: [files[name]] for name in names}, folder / RECORD)
