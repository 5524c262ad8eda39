"""The display stage: it turns the light of the chips into that of the panel."""
