"""The one reader: the files that people have become one table of days or months.

opening/ (bytes -> sheets of cells) -> layouts/ (-> tables) -> interpreting, with meaning/
(-> dated values) -> subdaily -> days -> joining (-> Weather) -> importing (-> a station)
"""

from logger.files.hints import Hints
from logger.files.reading import Reading, read_files

__all__ = ["Hints", "Reading", "read_files"]
