"""A seeded soak: the real logger process under every kind of fault, killed again and again.

The seed fixes the weather and the faults. Where in its work each kill finds the logger is left
to chance, which is the point of it.
"""

import json
import os
import random
import sqlite3
import struct
import subprocess
import sys
import time
from collections import Counter
from contextlib import closing
from itertools import cycle, pairwise
from pathlib import Path

import numpy as np

from estimator import Site
from hw_sim.devices import device_for
from hw_sim.faults import FAULTS, Fault, Faults, FaultyDevice
from hw_sim.terminal import Terminal
from hw_sim.weather import SeededSky
from logger.estimating import update
from tests.soak_logger import SharedTime
from tests.stations import SUNLOG, make_station, query, unix_s

START_S = unix_s("2025-01-01T00:00")
CHANNELS = ["sunshine_total_s", "temp_c", "rh_pct", "rain_total_mm", "ghi_wm2", "level_ml"]
TOLERANCES = {
    "sunshine_h": 0.1,
    "tmax_c": 0.2,
    "tmin_c": 0.2,
    "rh_pct": 0.5,
    "rain_mm": 0.21,
    "radiation_mj": 0.1,
    "gunn_bellani_ml": 0.3,
}
FAULT_MINUTES = {"stuck": (240, 600), "missed-reset": (1440, 4320), "restart": (1, 1)}
MISHAPS = ("stale", "unset", "jump", "never set", "full disk", "locked", "damage", "power cut")
# Remarks on the estimate or from the daily checks do not excuse a wrongly logged value.
EXCUSES = {"short_gaps", "no_data", "stuck_samples", "clock_stale", "clock_overlap"}


class Soak:
    def __init__(self, folder, days, kills, seed=1, faults_each=1):
        self.random = random.Random(seed)
        self.folder, self.days, self.kills = folder, days, kills
        self.station = make_station(folder, CHANNELS, sample_s=60, timeout_s=0.02)
        (folder / "true-time").write_bytes(struct.pack("d", START_S))
        self.true = SharedTime(folder)
        faults = [self._fault(kind) for kind in FAULTS for _ in range(faults_each)]
        self.faults = Faults(faults, seed)
        self.sky = SeededSky(Site(7, 0), seed, START_S)
        self.sky.forgets_reset = lambda at_s: bool(self.faults.active("missed-reset", at_s))
        self.booted_s, self.settings = START_S - 30, [(0, 0, True)]
        self.seen = Counter()
        self.lost_s = []

    def _fault(self, kind):
        start_s = START_S + self.random.uniform(0, self.days * 86400)
        minutes = self.random.uniform(*FAULT_MINUTES.get(kind, (2, 90)))
        return Fault(kind, start_s, start_s + 60 * minutes)

    def run(self):
        true_s, life_s = self.true.get, self.days * 86400 / self.kills
        bridge = device_for(self.station.instruments[0], self.faults.sense(self.sky), true_s)
        devices = [FaultyDevice(bridge, self.faults, true_s)]
        # In a long soak most kills are plain ones, or no day would be left whole to compare.
        mishaps = cycle([*MISHAPS, *["kill"] * (16 if self.kills > 50 else 0)])
        with Terminal(
            devices, self.folder / "port", lambda: not self.faults.active("unplug", true_s())
        ):
            for life in range(1, self.kills + 1):
                self._live(next(mishaps), START_S + life * life_s)
            self._live("kill", START_S + self.days * 86400 + 3600)
        return self

    def _live(self, mishap, until_s):
        """Start the logger after this mishap, and kill it at about `until_s`."""
        self.seen[mishap] += 1
        self._prepare(mishap, until_s)
        now_s = self.true.get()
        soon_s = now_s + (until_s - now_s) / 3
        life = {"booted_s": self.booted_s, "settings": self.settings, "until_s": until_s}
        life["disk_full"] = (soon_s, soon_s + 1800 * (mishap == "full disk"))
        command = [sys.executable, "-m", "tests.soak_logger", self.folder, json.dumps(life)]
        root = Path(__file__).parent.parent
        with subprocess.Popen(command, cwd=root, stderr=subprocess.DEVNULL) as logger:
            try:
                self._wait(logger, soon_s)
                if mishap == "locked":
                    with closing(sqlite3.connect(self.folder / "station.db", timeout=60)) as other:
                        other.execute("BEGIN IMMEDIATE")
                        self._wait(logger, self.true.get() + 600)
                # Beside the logger, which runs on.
                job = {"damage": "recover", "power cut": "nightly", "jump": "backup"}.get(mishap)
                beside = job and self._start(job)
                self._wait(logger, until_s)
            finally:
                logger.kill()
        assert not beside or beside.wait() == 0
        if not beside and self._is_delivering():
            self.lost_s.append(self.true.get() - self._true_ends_s()[-1])

    def _prepare(self, mishap, until_s):
        away_s = self.random.uniform(10, 25)
        if mishap in ("stale", "unset", "never set", "power cut") or not self.settings[-1][2]:
            away_s = self.random.uniform(300, 5400)
            self.booted_s, self.settings = self.true.get() + away_s - 30, [(0, 0, True)]
        self.true.set(now_s := self.true.get() + away_s)
        set_s = now_s + (until_s - now_s) / 2
        behind = (0, -away_s - 1800, False)
        self.settings = {
            "stale": [behind, (set_s, 0, True)],
            "unset": [(0, -now_s, False), (set_s, 0, True)],
            "never set": [behind],
            "jump": [(0, 0, True), (set_s, self.random.choice([-9000, 9000]), False)],
        }.get(mishap, self.settings)
        if mishap == "damage":
            assert self._start("backup").wait() == 0
            os.truncate(self.folder / "station.db", 3000)

    def _start(self, command):
        return subprocess.Popen([*SUNLOG, command], cwd=self.folder, stderr=subprocess.DEVNULL)

    def _wait(self, logger, until_s):
        while self.true.get() < until_s:
            assert logger.poll() is None, "the logger ended by itself"
            time.sleep(0.002)

    def _is_delivering(self):
        recent_s = self.true.get() - np.arange(0, 600, 60)
        return not any(
            self.faults.active(k, s) for k in ("cut", "silence", "unplug") for s in recent_s
        )

    def _true_ends_s(self):
        sql = """SELECT (SELECT max(start_utc) FROM packed_records WHERE stretch = id)
                 + 60 - offset_s + boot_id AS end_s FROM stretches ORDER BY end_s"""
        return [end_s for (end_s,) in query(self.station, sql)]

    def audit(self):
        """The figures by which the soak is judged."""
        sql = """SELECT 0.0 + boot_id, began_s, start_utc, start_utc - offset_s + boot_id AS true_s,
                 coalesce(temp_covered_s, 0) FROM packed_records JOIN stretches ON id = stretch
                 ORDER BY true_s"""
        stored = query(self.station, sql)
        ledger = list(struct.iter_unpack("3d", (self.folder / "ledger").read_bytes()))
        days = update(self.station).results.weather
        verdicts = [self._verdict(days, day) for day in range(self.days)]
        return {
            "integrity": query(self.station, "PRAGMA integrity_check")[0][0],
            "kills": self.seen.total(),
            "records": len(stored),
            "committed but lost": len(set(ledger) - {row[:3] for row in stored}),
            # Two records may share a minute around a restart, but not its seconds.
            "doubled": sum(b[3] - a[3] + 60 < a[4] + b[4] - 1.5 for a, b in pairwise(stored)),
            "most seconds lost to a kill": round(max(self.lost_s)),
            "days changed by a rebuild": len(update(self.station, rebuild=True).changed),
            "days equal to the truth": verdicts.count("equal"),
            "days flagged": verdicts.count("flagged"),
            "days wrong and not flagged": [v for v in verdicts if v not in ("equal", "flagged")],
        }

    def _verdict(self, days, day):
        date = np.datetime64("2025-01-01") + day
        (row,) = np.flatnonzero(days.dates == date)
        flags = {name for name, rows in days.flags.items() if rows[row]}
        off = {
            name: (float(days.raw(name)[row]), true)
            for name, true in self._truth(START_S + day * 86400).items()
            if not abs(days.raw(name)[row] - true) <= TOLERANCES[name]
        }
        unexcused = {name: pair for name, pair in off.items() if days.has(name)[row]}
        if (unexcused and not flags & EXCUSES) or (off and not flags):
            return f"{date}: {unexcused or off} {flags}"
        return "flagged" if off else "equal"

    def _truth(self, start_s):
        """Straight from the simulator, through none of the logger's code."""
        minutes = [self.sky(start_s + 60 * minute) for minute in range(1441)]
        first, last, minutes = minutes[0], minutes[-1], minutes[:-1]
        useful_mj = sum(max(each.ghi_wm2 - 25, 0) for each in minutes) * 60e-6
        return {
            "sunshine_h": (last.sunshine_total_s - first.sunshine_total_s) / 3600,
            "tmax_c": max(each.temp_c for each in minutes),
            "tmin_c": min(each.temp_c for each in minutes),
            "rh_pct": sum(each.rh_pct for each in minutes) / 1440,
            "rain_mm": last.rain_total_mm - first.rain_total_mm,
            "radiation_mj": sum(each.ghi_wm2 for each in minutes) * 60e-6,
            "gunn_bellani_ml": useful_mj / 1.28,
        }


def assert_sound(audit):
    assert audit["integrity"] == "ok"
    assert audit["committed but lost"] == audit["doubled"] == 0
    assert audit["days changed by a rebuild"] == 0
    assert audit["days wrong and not flagged"] == []
    assert audit["days equal to the truth"] > 0
