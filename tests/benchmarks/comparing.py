"""What ten times the rows cost `compare`, in CPU time and in peak memory.

python -m tests.benchmarks.comparing
"""

import time
import tracemalloc

from estimator import compare
from tests.estimator.models.synthetic import every_sensor


def cost(days):
    weather, times_s = every_sensor(days), []
    for _ in range(3):
        start_s = time.process_time()
        models = len(compare(weather).entries)
        times_s.append(time.process_time() - start_s)
    tracemalloc.start()
    compare(weather)
    peak_mib = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    print(f"{days:>7,} days, {models} models: {min(times_s):6.2f} s, {peak_mib:6.1f} MiB")
    return min(times_s), peak_mib


def main():
    for days in (365, 3650):
        (few_s, few_mib), (many_s, many_mib) = cost(days), cost(10 * days)
        print(
            f"  time x{many_s / few_s:.1f}, memory x{many_mib / few_mib:.1f} (wanted: at most 12)"
        )


if __name__ == "__main__":
    main()
