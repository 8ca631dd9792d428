import pytest


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """Saves text or bytes and returns the path. The default name says nothing of the format."""
    folder = tmp_path_factory.mktemp("formats")

    def save(content, name="input"):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder / name

    return save
