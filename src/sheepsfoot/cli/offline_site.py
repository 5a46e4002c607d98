"""Write the field app as static files that any web host can serve, with no account and no server."""

import argparse
from pathlib import Path

from sheepsfoot.cli.terminal import print_aside
from sheepsfoot.core.errors import InputError, Place
from sheepsfoot.files.output import as_a_folder, replacing
from sheepsfoot.offline import runtime, site


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="a new or empty folder, or an earlier offline site")


def run(given: argparse.Namespace) -> int:
    folder = given.folder
    with as_a_folder(folder):
        if folder.exists() and any(folder.iterdir()) and not (folder / site.SERVICE_WORKER).is_file():
            message = "This folder holds other files, which might be overwritten. Name a new or empty one."
            raise InputError("would-overwrite", message, place=Place(str(folder)))
        files = site.app_files(runtime.fetch(), standalone=True)
        folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        with replacing(folder / name) as file:
            file.write(content)
    megabytes = sum(map(len, files.values())) / 1e6
    print_aside(f"Wrote {len(files)} files ({megabytes:.0f} MB) to {folder}. Put them on any host that serves HTTPS.")
    print_aside(
        f"To try them here, run `python -m http.server -b 127.0.0.1 -d {folder}` and open http://127.0.0.1:8000/"
    )
    return 0
