"""``make synth``: synthesis and timing for iCE40, and the directed tests on the netlists."""
