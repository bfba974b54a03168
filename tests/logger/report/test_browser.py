"""The page as headless Chromium lays it out and prints it."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

QUIET = "--disable-background-networking --disable-component-update --disable-sync --disable-quic"
WIDTHS = (320, 390, 700, 1280)
# Chromium's window cannot be as narrow as a phone, so each width gets a frame.
MEASURE = """<script>onload = () => document.body.textContent = JSON.stringify(
  Array.from(frames, ({document: page, innerWidth, performance}) => ({
    spill: Math.max(...Array.from(page.querySelectorAll("body *"),
      each => each.getBoundingClientRect().right)) - innerWidth,
    scales: Array.from(page.images, image => image.width / image.naturalWidth),
    fetched: performance.getEntriesByType("resource").length,
    scripts: page.scripts.length,
    heading: page.querySelector("h1").textContent,
  })))</script>"""


@pytest.fixture
def chromium(tmp_path):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        missing = pytest.fail if os.environ.get("SUNLOG_REQUIRE_TOOLS") == "1" else pytest.skip
        missing("Chromium is not installed")
    command = [program, "--headless", "--disable-gpu", "--no-first-run", *QUIET.split()]
    command.append(f"--user-data-dir={tmp_path / 'profile'}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # it will not start as root otherwise

    def run(*arguments):
        done = subprocess.run([*command, *arguments], capture_output=True, timeout=90, check=True)
        return done.stdout.decode()

    return run


def test_it_fits_phones_and_desks_and_fetches_nothing(chromium, report, page, tmp_path):
    source = html.escape(page.read_text(encoding="utf-8"))
    frames = "".join(f'<iframe width={width} srcdoc="{source}"></iframe>' for width in WIDTHS)
    harness = tmp_path / "harness.html"
    harness.write_text(f'<meta charset="utf-8">{MEASURE}{frames}', encoding="utf-8")
    shown = chromium("--hide-scrollbars", "--dump-dom", harness.as_uri())
    layouts = json.loads(html.unescape(re.search("<body>(.*)</body>", shown)[1]))
    for width, layout in zip(WIDTHS, layouts, strict=True):
        assert layout["spill"] <= -10, width
        assert len(layout["scales"]) == 6
        assert all(0.7 < scale < 1.2 for scale in layout["scales"]), width  # so text is legible
        assert (layout["fetched"], layout["scripts"], layout["heading"]) == (0, 0, report.name)


def test_it_prints_on_a_few_sheets(chromium, page, tmp_path):
    chromium(f"--print-to-pdf={tmp_path / 'page.pdf'}", page.as_uri())
    sheets = re.findall(rb"/Type\s*/Page\b", (tmp_path / "page.pdf").read_bytes())
    assert 2 <= len(sheets) <= 5
