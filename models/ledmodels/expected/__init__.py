"""The pictures that a user expects: reading them, and explaining a difference from them."""
