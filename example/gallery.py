#!/usr/bin/python3
"""gallery.py [MODEL]...: runs the commands of doc/gallery.md, and draws its pictures.

Each is the figure of the run's report whose title starts with the picture's description. This needs
the packages librsvg2-bin and python3-pil.
"""

import base64
import html
import io
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
WIDTH = 360


def figure_of(report: str, title: str) -> Image.Image:
    figures = re.findall(r"<figure><h3>(.*?)</h3>(.*?)<figcaption>", report, re.DOTALL)
    found = [markup for name, markup in figures if html.unescape(name).startswith(title)]
    if not found:
        sys.exit(f"there is no figure {title!r} among {[name for name, _ in figures]}")
    if not found[0].startswith("<svg"):
        pixels = base64.b64decode(found[0].split("base64,")[1].split("'")[0])
        return Image.open(io.BytesIO(pixels)).resize((2 * WIDTH // 3,) * 2, Image.NEAREST)
    drawing = re.sub(r"&[a-z]+;", lambda entity: html.unescape(entity[0]), found[0]).replace(
        "<svg", "<svg xmlns='http://www.w3.org/2000/svg' font-family='sans-serif' font-size='16'")
    drawn = subprocess.run(["rsvg-convert", f"--width={WIDTH}", "--background-color=white"],
                           input=drawing.encode(), capture_output=True, check=True)
    return Image.open(io.BytesIO(drawn.stdout))


def main() -> None:
    page = (ROOT / "doc" / "gallery.md").read_text()
    for title, name, command in re.findall(r"!\[(.*?)\]\((.*?)\).*`(cia_sim run .*?)`", page):
        path = ROOT / "doc" / name
        if sys.argv[1:] and path.stem not in sys.argv[1:]:
            continue
        with tempfile.TemporaryDirectory() as out:
            subprocess.run(["example/run", *shlex.split(command), "--out", out], cwd=ROOT,
                           check=True)
            picture = figure_of((Path(out) / "report.html").read_text(), title)
        path.parent.mkdir(exist_ok=True)
        picture.convert("RGB").quantize(96).save(path, optimize=True)


if __name__ == "__main__":
    main()
