"""``make synth``: synthesis for four families, timing for iCE40, and tests on the netlists."""
