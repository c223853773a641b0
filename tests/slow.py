"""The `--slow` flag. Without it, tests that are slow by nature run only if they, or their file, are named."""

from pathlib import Path

import pytest

_FOLDERS = [Path(__file__).parent / name for name in ("browser", "faults")]


def pytest_addoption(parser):
    parser.addoption(
        "--slow", action="store_true", help="also run tests/browser, tests/faults and tests marked slow"
    )


def pytest_ignore_collect(collection_path, config):
    """pytest does not ask this about a path that was named, or about the folders above it."""
    return True if collection_path in _FOLDERS and not config.option.slow else None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Marks the slow folders' tests before `-m` selects by the mark."""
    named = {(config.invocation_params.dir / word.partition("::")[0]).resolve() for word in config.args}
    kept, left_out = [], []
    for item in items:
        if any(folder in item.path.parents for folder in _FOLDERS):
            item.add_marker("slow")
            kept.append(item)
        elif config.option.slow or item.path.resolve() in named or not item.get_closest_marker("slow"):
            kept.append(item)
        else:
            left_out.append(item)
    config.hook.pytest_deselected(items=left_out)
    items[:] = kept


def pytest_report_header(config):
    return None if config.option.slow else "Slow tests are left out, unless named. Add --slow to run them."
