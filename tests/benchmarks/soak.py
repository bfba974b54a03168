"""A simulated year with every kind of fault, and 200 kills of the real logger process."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.soak import Soak, assert_sound

if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        seed = int(sys.argv[1]) if sys.argv[1:] else 1
        soak = Soak(Path(folder), days=365, kills=200, seed=seed, faults_each=12).run()
        audit = soak.audit()
    for name, figure in {"before each life": dict(soak.seen), **audit}.items():
        print(f"{name}: {figure}")
    assert_sound(audit)
    assert audit["most seconds lost to a kill"] <= 60
