"""The commands behind the make targets: ``python -m flows.<name>``. Not part of the wheel."""
