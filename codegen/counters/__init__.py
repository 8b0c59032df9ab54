"""Puts counters into a copy of the sources for `factran profile`, and reads what they counted."""
