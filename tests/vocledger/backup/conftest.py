"""Stores that the command is run on, each in a folder or a database of its own."""

import pytest

from tests.stores import new_stores


@pytest.fixture
def new_store(tmp_path):
    with new_stores(tmp_path) as make:
        yield make
