"""station.db. Records, entries and calibrations are only ever added; days can be rebuilt.

`open_store` serves every command but `log`, which appends through `appender` and so never
loads sqlite-utils. Each other module reads and writes the table that it is named after.
"""

from logger.store.session import Store, open_store

__all__ = ["Store", "open_store"]
