"""The station application. Its public interface is the `sunlog` command.

settings -> recording -> store -> daily -> estimating -> export, report
                          files ----^
"""
