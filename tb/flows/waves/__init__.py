"""``make waves``: records one test, and opens GTKWave on a prepared save file."""
