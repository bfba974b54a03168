from pathlib import Path
from typing import TYPE_CHECKING

import click

from estimator import Calibration, calibrate, default_calibration, published
from estimator.checks import refuse_void
from logger.cli import options
from logger.cli.console import say
from logger.cli.inputs import Source, inputs

if TYPE_CHECKING:
    from logger.report import Report


@click.command("report")
@inputs
@options.output
@click.option(
    "--calibration",
    "calibration_file",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
)
@click.option("--published", "set_name")
@click.option(
    "--figures",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Also save each figure in this folder.",
)
@click.option(
    "--figure-format", type=click.Choice(["png", "svg"]), default="png", show_default=True
)
def command(
    source: Source,
    output: Path | None,
    calibration_file: Path | None,
    set_name: str | None,
    figures: Path | None,
    figure_format: str,
) -> None:
    """Write one HTML page that opens offline, on a phone, and prints well.

    A station's page uses the calibration in force. Files are calibrated to their own measured
    radiation, if they have enough. Without -o, the page is report.html.

    \b
    Examples:
      sunlog report --station enugu
      sunlog report daily.csv --latitude 6.44 -o enugu.html --figures paper
    """
    try:
        from logger.report import save_figures, write_page
    except ModuleNotFoundError as error:
        raise click.ClickException(str(error)) from error

    output = output or (source.station.folder if source.station else Path()) / "report.html"
    if output.exists() and any(output.samefile(file) for file in source.files):
        raise click.UsageError(f"{output} is one of the input files; give -o another name")
    chosen = (
        Calibration.from_json(calibration_file.read_text())
        if calibration_file
        else published(set_name)
        if set_name
        else None
    )
    report = _report(source, chosen)
    write_page(report, output)
    say(f"Wrote {output}.")
    if figures:
        say(f"Saved {len(save_figures(report, figures, figure_format))} figures in {figures}.")


def _report(source: Source, chosen: Calibration | None) -> "Report":
    from logger.estimating import Results, update
    from logger.report import Report, station_report

    if source.station and not chosen:
        update(source.station)
        return station_report(source.station)
    weather, warnings = source.weather, [finding.message for finding in source.findings]
    refuse_void(weather)
    try:
        calibration = chosen or calibrate(weather)
    except ValueError as error:
        calibration = default_calibration()
        if {"radiation_mj", "gunn_bellani_ml"} & weather.columns.keys():
            warnings.append(f"Not calibrated: {error}.")
    say(f"Calibration: {calibration.describe()}")
    estimates = calibration.estimate(weather)
    warnings += estimates.warnings
    return Report(source.name, Results(weather, estimates), calibration, warnings)
