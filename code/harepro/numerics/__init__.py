"""Numerical building blocks that more than one paper needs. Import from the modules: they are cached one by one."""
