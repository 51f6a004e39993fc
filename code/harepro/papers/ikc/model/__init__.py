"""The economics: plain functions of parameters and earlier results."""
