"""Would a paper have the same bytes on any host? A lint reads its code, and a shaken run tries it."""
