"""Does the check that a user runs fail a controller whose light is wrong?"""
