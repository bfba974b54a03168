import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from logger.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """The folder of measured records, which is not part of the project."""
    folder = os.environ.get("SUNLOG_REFERENCE_DATA")
    if not folder:
        pytest.skip("SUNLOG_REFERENCE_DATA does not name a folder of measured records")
    return Path(folder)


@pytest.fixture
def sunlog(tmp_path, monkeypatch):
    """Run a command in an empty folder, and require its exit code."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SUNLOG_STATION", raising=False)

    def run(*arguments, exit_code=0, typed=None):
        words = [str(argument) for argument in arguments]
        result = CliRunner().invoke(main, words, input=typed, catch_exceptions=False)
        assert result.exit_code == exit_code, result.output
        return result

    return run
