"""Copies of procedures, and calls that go to them: what clone, embed and avoid-copies share."""
