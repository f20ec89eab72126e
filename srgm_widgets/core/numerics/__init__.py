"""Integration, maximisation and root finding. Nothing here knows about failures.

Every routine takes a vectorised function and works on many problems in one call: scipy's
one-problem-at-a-time routines are too slow to follow a slider, and slow to import.
"""
