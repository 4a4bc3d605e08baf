"""The Windows build: `python run.py package`. CONTRIBUTING.md describes it."""
