"""Files as people publish them, against their publishers' values."""

import numpy as np
import pytest
from pytest import approx

from estimator import Site
from estimator.checks import check


@pytest.fixture
def found(reference_data):
    return reference_data / "as-found"


def assert_same(got, clean, column, within):
    _, ours, theirs = np.intersect1d(got.weather.dates, clean.weather.dates, return_indices=True)
    differences = got.weather[column][ours] - clean.weather[column][theirs]
    assert np.count_nonzero(~np.isnan(differences)) >= 360
    assert np.nanmax(np.abs(differences)) <= within


def test_patancheru(read, found, reference_data):
    got = read(found / "patancheru-1978-2018.csv", position={})
    assert len(got.dates) == 14_853
    expected = {"sunshine_h": 9.8, "tmax_c": 28.8, "tmin_c": 16, "radiation_mj": 16.9}
    assert expected.items() <= got["1978-01-02"].items()
    assert_same(got, read(reference_data / "daily/patancheru.csv"), "rh_pct", 0)


def test_kwara(read, found):
    got = read(found / "nimet-kwara.xlsx")
    assert len(got.dates) == 7_671
    expected = {"tmax_c": 32, "tmin_c": 21, "rh_pct": 54.5, "rain_mm": 0, "radiation_mj": 16.13}
    assert got["2000-01-01"] == approx(expected, abs=0.005)
    weather = check(got.weather).weather
    assert 702 in weather.raw("rh_pct")[weather.flags["rh_pct:impossible"]]
    assert weather.flags["tmax_c:tmin_above_tmax"].sum() == 1


@pytest.mark.parametrize(("name", "form"), [("rainfall", "ods"), ("evaporation", "xls")])
def test_year_by_month(read, found, name, form):
    path = found / f"year-by-month-{name}.xls"
    with pytest.raises(ValueError, match="--column"):
        read(path)
    got = read(path, columns=[("", "rain_mm", "mm/month")])
    assert (got.dates[0], len(got.dates)) == ("1993-01", 240)
    assert f"{form} workbook" in got.told


def test_bauchi(read, found, reference_data):
    position = {"latitude": 10.285, "longitude": 9.85}
    got = read(found / "bauchi-hourly.csv", position=position, utc_offset_h=1)
    assert_same(got, read(reference_data / "daily/bauchi.csv"), "radiation_mj", 0.001)


def test_toa5(read, found):
    assert read(found / "toa5-daily.dat")["2014-04-10"]["tmax_c"] == 17
    assert read(found / "toa5-10min.dat").dates == ["2015-06-17"]


def test_dssat(read, found, reference_data):
    got, clean = (
        read(found / "IICS9701.WTH", position={}),
        read(reference_data / "daily/ibadan.csv"),
    )
    assert got.weather.site == Site(7.5, 3.9, 243)
    for column in clean.weather.columns:
        assert_same(got, clean, column, 0)


@pytest.mark.parametrize("name", ["doy", "ymd"])
def test_nasa_power(read, found, name):
    path = found / f"nasa-power-{name}.csv"
    assert read(path, position={}).dates == ["1983-01-01"]
    with pytest.raises(ValueError, match="no ALLSKY_SFC_SW_DWN"):
        read(path, "date,tmax_c\n1983-01-01,30\n")


def test_knmi(read, found, reference_data):
    got, clean = read(found / "knmi-de-bilt-2019.txt"), read(reference_data / "daily/de-bilt.csv")
    for column in clean.weather.columns:
        assert_same(got, clean, column, 0)
