import getpass
import os
import shlex
import sys
from pathlib import Path

import click

from logger.cli.shared import options
from logger.cli.shared.console import say
from logger.disk import replace_file
from logger.settings import load_station
from logger.upkeep.units import units


@click.command("service")
@options.station
@click.option(
    "-o",
    "--output",
    type=options.FOLDER,
    metavar="DIR",
    help="Write to this folder.  [default: systemd, at the station]",
)
@click.option("--user", help="The account to run as.  [default: yours; sunlog if you are root]")
@click.option(
    "--backup-to", type=options.FOLDER, metavar="DIR", help="Also back up here each night."
)
def command(folder: Path, output: Path | None, user: str | None, backup_to: Path | None) -> None:
    """Write systemd units for the logger and the nightly job.

    \b
    Example:
      sunlog service --station enugu --backup-to /media/usb/sunlog
    """
    station, output = load_station(folder), output or folder / "systemd"
    yours = os.environ.get("SUDO_USER") or getpass.getuser()
    user = user or ("sunlog" if yours == "root" else yours)
    texts = units(station, sys.executable, user, backup_to)
    output.mkdir(parents=True, exist_ok=True)
    if backup_to:
        backup_to.mkdir(exist_ok=True)  # the sandbox will not let the job make it
    for name, text in texts.items():
        replace_file(output / name, text.encode())
    steps = [
        f"cp {shlex.quote(str(output))}/sunlog* /etc/systemd/system/",
        "systemctl daemon-reload",
        "systemctl enable --now sunlog.service sunlog-nightly.timer",
    ]
    if user != yours:
        owned = shlex.join(str(path) for path in (folder, backup_to) if path)
        steps[:0] = [f"useradd --system {user}  # if it is new", f"chown -R {user}: {owned}"]
    say(f"Wrote {', '.join(texts)} in {output}. To start them now and at each boot:")
    for step in steps:
        say(f"  sudo {step}")
