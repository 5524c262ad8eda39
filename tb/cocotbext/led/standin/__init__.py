"""A golden model in the place of the chips, on a controller's pins."""
