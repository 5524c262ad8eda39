"""The reports of a check. Each is imported only when it is asked for, to keep start-up short."""
