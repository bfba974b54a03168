"""A station without hardware: weather, then instruments, then bytes on a pseudo-terminal."""
