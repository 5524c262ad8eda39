"""How a chain's LEDs are wired to the pixels of a panel."""
