"""The `--slow` flag. Without it, tests that are slow by nature run only if they, or their file, are named."""

from pathlib import Path

import pytest

_FOLDERS = [Path(__file__).parent / name for name in ("browser", "faults")]
_DATABASE_FIXTURES = {"db", "transactional_db", "django_db_setup", "live_server"}


def pytest_addoption(parser):
    parser.addoption(
        "--slow", action="store_true", help="also run tests/browser, tests/faults and tests marked slow"
    )


def pytest_ignore_collect(collection_path, config):
    """pytest does not ask this about a path that was named, or about the folders above it."""
    return True if collection_path in _FOLDERS and not config.option.slow else None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """Adds the marks `slow` and `database` before `-m` selects by them, and leaves slow tests out."""
    named = {(config.invocation_params.dir / word.partition("::")[0]).resolve() for word in config.args}
    kept, left_out = [], []
    for item in items:
        if _DATABASE_FIXTURES & set(item.fixturenames) or item.get_closest_marker("django_db"):
            item.add_marker("database")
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
