"""Pure functions from validated, frozen inputs to results. Nothing here reads a file."""
