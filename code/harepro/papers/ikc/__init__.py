"""Auclert, Rognlie and Straub (2024), The Intertemporal Keynesian Cross. Journal of Political Economy.

A period is a year and dates start at 0. Section numbers are those of the April 2024 manuscript.
"""
