"""Trips take shortest routes: the harm of every failure, or of one set of changes."""
