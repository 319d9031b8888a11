"""`scfsol init`."""

import argparse
import json
import os
import re
from pathlib import Path

from scfsol.data.readers import SUFFIXES
from scfsol.errors import InputError
from scfsol.resources import project_root

# What a user may edit or read. The rules stay in the package, so that they and the library upgrade together.
_COPIED = ("config", "docs", "profiles", "workflow/profiles")
_SNAKEFILE = '''"""This study's workflow. The rules come with the installed scfsol."""

from scfsol.resources import project_root


include: str(project_root() / "Snakefile")


workflow.default_target = "all"  # an included file's own does not count
'''


def main(arguments: argparse.Namespace) -> None:
    root, folder, data = project_root(), arguments.folder, arguments.data
    files = {
        path.relative_to(root).as_posix(): path.read_bytes()
        for top in (_COPIED if data else (*_COPIED, "data/raw"))
        for path in sorted((root / top).rglob("*"))
        # The library reads its own copy of the published tables.
        if path.is_file() and "published" not in path.relative_to(root).parts
    }
    files = {"Snakefile": _SNAKEFILE.encode(), **files}
    if data:
        _check_data_folder(data, folder)
        files["config/config.yaml"] = _config_for(data, folder, files["config/config.yaml"].decode()).encode()
    if taken := [name for name in files if os.path.lexists(folder / name)]:
        raise InputError(
            f"{folder}: already has {', '.join(taken[:3])}. Choose a new folder; nothing was changed."
        )
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
        if name.endswith(".sh"):
            (folder / name).chmod(0o755)
    if data:
        print(f"Made a study in {folder}. It reads the files in {data}, and never changes them.")
    else:
        print(f"Made a study of the bundled data in {folder}. For your own files, use --data FOLDER.")
    print("Go into that folder, and run: scfsol run")


def _check_data_folder(data: Path, study: Path) -> None:
    if not data.is_dir():
        raise InputError(f"--data: there is no folder {data}. Name the folder that holds your measurements.")
    if data.resolve() == study.resolve():
        raise InputError(
            f"{study}: holds your data, so the study's own tables would be read as measurements. "
            f"Give the study a folder of its own, such as {study / 'study'}."
        )
    if not any(path.suffix.lower() in SUFFIXES for path in data.rglob("*")):
        raise InputError(f"--data: {data} holds no file of measurements. scfsol reads {', '.join(SUFFIXES)}.")


def _config_for(data: Path, study: Path, defaults: str) -> str:
    """The default config's text, changed to read this folder alone."""
    data, study = data.resolve(), study.resolve()
    # A relative path lets the study and its data be moved together.
    near = data.is_relative_to(study.parent)
    raw_folder = Path(os.path.relpath(data, study) if near else data).as_posix()
    own = {"study": "mine", "raw_folder": raw_folder, "use_reconstructed": False, "reproduce_papers": False}
    text = defaults.replace("The bundled study, and the defaults of every other.", "This study's settings.")
    keys = re.compile(rf"^({'|'.join(own)}): [^\r\n]*", re.MULTILINE)
    return keys.sub(lambda line: f"{line[1]}: {json.dumps(own[line[1]], ensure_ascii=False)}", text)
