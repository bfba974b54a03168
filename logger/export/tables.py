"""Columns as CSV."""

import csv
import io

from logger.estimating import Results


def daily_csv(results: Results) -> str:
    columns, text = results.columns(), io.StringIO()
    cells = [[v if v == v else "" for v in values.tolist()] for values in columns.values()]
    csv.writer(text, lineterminator="\n").writerows([columns, *zip(*cells, strict=True)])
    return text.getvalue()
