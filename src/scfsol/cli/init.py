"""`scfsol init`."""

import argparse
import shutil

from scfsol.errors import InputError
from scfsol.resources import project_root

# What a user may edit or read. The rules stay in the package, so that they and the library upgrade together.
_COPIED = ("config", "data/raw", "docs", "profiles", "workflow/profiles")
_SNAKEFILE = '''"""This study's workflow. The rules come with the installed scfsol."""

from scfsol.resources import project_root


include: str(project_root() / "Snakefile")


workflow.default_target = "all"  # an included file's own does not count
'''


def main(arguments: argparse.Namespace) -> None:
    root, folder = project_root(), arguments.folder
    files = [
        path.relative_to(root)
        for top in _COPIED
        for path in sorted((root / top).rglob("*"))
        if path.is_file()
    ]
    files = [name for name in files if "published" not in name.parts]  # the library reads its own copy
    if taken := [str(name) for name in ["Snakefile", *files] if (folder / name).exists()]:
        raise InputError(
            f"{folder}: already has {', '.join(taken[:3])}. Choose a new folder; nothing was changed."
        )
    for name in files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(root / name, folder / name)  # not its mode: the package may be read-only
        if name.suffix == ".sh":
            (folder / name).chmod(0o755)
    (folder / "Snakefile").write_text(_SNAKEFILE, encoding="utf-8")
    print(f"Made a study in {folder}. Put your files in its data/raw, and there run: scfsol run --cores 8")
