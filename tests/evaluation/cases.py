"""Small cities that share a workspace, since a workspace costs more to load than a city does to evaluate."""

import io
from dataclasses import replace

import polars as pl
import pytest

from tests.programme import Programme

DAILY = '[estimate]\nmethod = "daily"\n'


def workspace_of(root, cities, settings=""):
    """`cities` gives each city's CSV text by kind of record, or by file. Those with one header are uploaded as one."""
    programme, files = Programme(root), {}
    programme.configure(settings)
    for city, kinds in cities.items():
        for file, text in kinds.items():
            rows = pl.read_csv(io.StringIO(text), infer_schema=False).with_columns(city=pl.lit(city))
            files.setdefault((file.partition("/")[0], *rows.columns), []).append(rows)
    for number, ((kind, *_), tables) in enumerate(files.items()):
        programme.upload(f"{kind}/{number}.csv", pl.concat(tables))
    return programme


class SharedRun:
    """One run for many tests. A test that it decorates fills a city of its own, and then `yield` gives its results."""

    def __init__(self, month, settings=""):
        self._month, self._settings, self._cities, self._results = month, settings, {}, None

    def __call__(self, test):
        city = _City(f"City {len(self._cities)}")
        self._cities[city] = test(city)

        def resumed(tmp_path_factory):
            results = self._run(tmp_path_factory)
            own = replace(
                results, cities={city.name: results.cities[city.name]}, problems=results.problems_of(city.name)
            )
            with pytest.raises(StopIteration):
                self._cities[city].send(own)

        return resumed

    def _run(self, tmp_path_factory):
        if self._results is None:
            for test in self._cities.values():
                next(test)
            files = {city.name: city.files for city in self._cities}
            settings = self._settings + "".join(city.settings for city in self._cities)
            self._results = workspace_of(tmp_path_factory.mktemp("shared"), files, settings).results(self._month)
        return self._results


class _City:
    """It is filled as a `Programme` is. Its settings must be arrays of tables, such as `[[surveys.area]]`."""

    def __init__(self, name):
        self.name, self.files, self.settings = name, {}, ""

    def upload(self, file, text):
        self.files[file] = text
        return self

    def configure(self, settings):
        self.settings = settings.replace("]]\n", f']]\ncity = "{self.name}"\n')


def csv(header, rows):
    return "\n".join([header, *(",".join("" if cell is None else str(cell) for cell in row) for row in rows)]) + "\n"


def only(table, **conditions):
    """The one row that meets the conditions."""
    rows = table.filter(*(pl.col(name).eq_missing(value) for name, value in conditions.items()))
    assert rows.height == 1, rows
    return rows.row(0, named=True)
