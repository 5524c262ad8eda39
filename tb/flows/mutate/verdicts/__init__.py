"""``make mutate CHIP=verdicts``: does a user's check fail the runs whose light is wrong?

    scenes ─> spoil ─> traffic ─┬─> rig (Verilog chips) ─> judge ─┬─> score
                                └─> checks (stand-in, ledcheck) ──┘

The scenes, the traffic and the rig are in `harness.panel`.
The judge shares no code with the checks. It sees the Verilog chips, and no golden model.
"""
