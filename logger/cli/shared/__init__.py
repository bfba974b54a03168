"""What several commands have in common.

options, file_options   options that mean the same everywhere
inputs, station_list    where a command's days come from: files, the station, or several stations
fitting                 which of those days are fitted and scored
choice                  which calibration is applied
console                 data to standard output, messages to standard error
model_tables, comparison  scores and coefficients, for people
simulation              the real logger on a simulated station
"""
