"""Which tests a run takes: the quick ones, all of them, or those that could differ on another database."""

import os

import pytest

# Each of their tests starts a server, and most a browser too.
_SLOW_FOLDERS = ("browser", "server")


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="Add the slow tests. Naming tests, -k and -m do so too.")
    parser.addoption("--database", action="store_true", help="Only the tests that could differ on another database.")


@pytest.hookimpl(optionalhook=True, tryfirst=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since tests also wait for their servers."""
    return (os.cpu_count() or 1) + 1


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    # The slow ones first, so that no core is left waiting for one at the end.
    items.sort(key=lambda item: bool(_is_quick(item)))
    option = config.option
    is_chosen = config.args_source == pytest.Config.ArgsSource.ARGS or option.keyword or option.markexpr
    if option.database:
        is_wanted = _depends_on_the_database
    elif option.all or is_chosen:
        return
    else:
        is_wanted = _is_quick
    config.hook.pytest_deselected(items=[item for item in items if not is_wanted(item)])
    items[:] = filter(is_wanted, items)


def _folder(item):
    return item.path.relative_to(item.config.rootpath / "tests").parts[0]


def _is_quick(item):
    is_slow = item.get_closest_marker("slow") or _folder(item) in _SLOW_FOLDERS
    return not is_slow or item.get_closest_marker("journey")


def _depends_on_the_database(item):
    return item.get_closest_marker("services") or item.get_closest_marker("both_databases")
