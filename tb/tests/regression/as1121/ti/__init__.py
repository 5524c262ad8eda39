"""What both TI chips are tested for: only where they differ from the AS1112."""
