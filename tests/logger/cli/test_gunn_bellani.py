import csv
import io
import json

import pytest

from tests.estimator.checks.made_up import save
from tests.estimator.test_gunn_bellani import visit


def test_the_printed_lines_put_the_factor_in_force(sunlog, tmp_path):
    sunlog("init", ".", "--name", "Test", "--latitude", 12, "--longitude", 8)
    sunlog("import", save(visit(), tmp_path / "visit.csv")[0])
    shown = sunlog("gunn-bellani").stdout
    assert max(map(len, shown.splitlines())) <= 80
    with (tmp_path / "station.toml").open("a") as settings:
        settings.write(shown[shown.index("[[") :])
    for day in csv.DictReader(io.StringIO(sunlog("export").stdout)):
        true_mj = 1.2 * float(day["gunn_bellani_ml"]) + 2
        assert float(day["gunn_bellani_mj"]) == pytest.approx(true_mj, abs=0.3)


def test_part_of_a_file_as_json(sunlog, tmp_path):
    arguments = save(visit(), tmp_path / "visit.csv")
    done = sunlog("gunn-bellani", *arguments, "--from", "2020-02-10", "--json")
    fit = json.loads(done.stdout)
    assert (fit["days"], fit["first"]) == (20, "2020-02-10")
    assert fit["held_out_rmse_mj"] < min(fit["other_factors_rmse_mj"].values())
    assert "20 days are few" in done.stderr
    assert (
        "needs 10 days"
        in sunlog("gunn-bellani", *arguments, "--to", "2020-01-05", exit_code=1).stderr
    )
