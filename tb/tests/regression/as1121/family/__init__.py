"""The tests that the AS1121 and the AS1112 share. Each chip's test_family.py runs them all."""
