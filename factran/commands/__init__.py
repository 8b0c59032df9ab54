"""The commands. A module here that has a function or group of its own name is one."""
