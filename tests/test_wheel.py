import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parent.parent


def test_the_wheel_holds_templates_profiles_examples_and_the_sketch(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        packed = set(archive.namelist())
    for pattern in (
        "logger/report/templates/*",
        "logger/examples/*.csv",
        "firmware_bridge/profiles/*.toml",
        "firmware_bridge/sketch/*.*",
        "estimator/ladder/pooled.json",
        "*/py.typed",
    ):
        wanted = {path.relative_to(ROOT).as_posix() for path in ROOT.glob(pattern)}
        assert wanted, pattern
        assert wanted <= packed
