"""Runs the commands in the console blocks of a page and compares their output with what is shown."""

import argparse
import difflib
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CONSOLE_BLOCK = re.compile(r"(?<=^```console\n).*?(?=^```$)", re.DOTALL | re.MULTILINE)


def transcript(block: str, folder: Path) -> str:
    """The block with each `$` line followed by what it prints, and by its exit code unless that is 0."""
    text = ""
    for command in re.findall(r"^\$ (.*)$", block, re.MULTILINE):
        result = subprocess.run(
            command,
            shell=True,
            cwd=folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            check=False,
        )
        text += f"$ {command}\n{result.stdout}"
        if result.returncode != 0:
            text += f"[exit {result.returncode}]\n"
    return text


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ellcone", type=Path)
    parser.add_argument("--page", type=Path, default=ROOT / "docs" / "tutorial.md")
    parser.add_argument("--refresh", action="store_true", help="rewrite the output shown")
    arguments = parser.parse_args()

    shown = arguments.page.read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "examples").symlink_to(ROOT / "examples")
        (folder / "build").symlink_to(arguments.ellcone.resolve().parent)
        actual, blocks = CONSOLE_BLOCK.subn(lambda block: transcript(block[0], folder), shown)
    sys.stdout.writelines(difflib.unified_diff(shown.splitlines(True), actual.splitlines(True), "shown", "actual"))
    if arguments.refresh:
        arguments.page.write_text(actual, encoding="utf-8")
    elif actual != shown:
        print(f"If the new output is right, run: python3 {sys.argv[0]} {arguments.ellcone} --page {arguments.page} --refresh")
        return 1
    print(f"{blocks} blocks")
    return 0 if blocks else 1


if __name__ == "__main__":
    sys.exit(main())
