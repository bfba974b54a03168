"""`python -m logger` is the `sunlog` command."""

from logger.cli import main

main(prog_name="sunlog")
