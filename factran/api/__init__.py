"""The Python API. `factran/__init__.py` names its public parts."""
