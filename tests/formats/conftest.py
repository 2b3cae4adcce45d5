import warnings

import pytest

from graphstates._formats.sources import load_graph
from simulate._support.errors import InputError, InputNote


@pytest.fixture
def read(tmp_path):
    """Save the content, read it as a command does, and give the graph with its notes."""

    def read(content, name="graph.txt", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            graph = load_graph(str(path), **options)
        assert all(note.category is InputNote for note in caught)
        return graph, "\n".join(str(note.message).removeprefix(str(path)) for note in caught)

    return read


@pytest.fixture
def refusal(read, tmp_path):
    """The one line with which the content is refused, after the name of the file."""

    def refusal(content, name="graph.txt", **options):
        with pytest.raises(InputError) as caught:
            read(content, name, **options)
        message = str(caught.value)
        assert message.startswith(str(tmp_path / name))
        assert message.isprintable()
        return message.removeprefix(str(tmp_path / name))

    return refusal
