import pytest


@pytest.fixture(scope="package", autouse=True)
def private_cache_folder(tmp_path_factory):
    """Throwaway libraries must not crowd the real one out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield
