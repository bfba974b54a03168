"""Looking after a station: its health on one screen, and its systemd units."""
