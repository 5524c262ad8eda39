"""``make mutate``: how many machine-made faults in the RTL does the regression notice?"""
