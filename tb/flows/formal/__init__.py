"""``make formal``: proves each harness in tb/formal, reaches its covers, and catches its bugs.

A proof has no depth bound. A cover or a planted bug counts only with a trace from power-up. Such
traces are thousands of steps long, so they come from random simulation, and the macro DIRECTED lets
a harness tie off the inputs, such as a reset, that would keep a random run from getting anywhere.

A harness reads a signal inside its instance ``dut`` by declaring a wire with the escaped name of
that signal's path. A name that ends in ``[0:63]`` gives all 64 words of a memory, word 0 lowest.
"""
