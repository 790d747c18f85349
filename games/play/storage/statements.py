"""The few statements of every move, written once from the models. The ORM spends most of a move rebuilding them."""

from collections.abc import Collection, Iterable, Mapping
from functools import cache
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model

from accounts.models import User
from games.models import Match, Move, Player

Row = TypeVar("Row", bound=Model)


def _fields(model: Any) -> Any:
    return model._meta.concrete_fields


@cache
def _select(model: Any, column: str, locks: bool) -> tuple[str, list[tuple[int, Any, Any]]]:
    connection, table = connections[DEFAULT_DB_ALIAS], model._meta.db_table
    columns = [field.get_col(table) for field in _fields(model)]
    converters = [
        (index, convert, each)
        for index, each in enumerate(columns)
        for convert in connection.ops.get_db_converters(each) + each.get_db_converters(connection)
    ]
    names = ", ".join(f'"{field.column}"' for field in _fields(model))
    locking = " FOR NO KEY UPDATE" if locks and connection.features.has_select_for_update else ""
    return f'SELECT {names} FROM "{table}" WHERE "{column}" = %s{locking}', converters


def _run(statements: list[tuple[str, list[Any]]]) -> list[list[Any]]:
    """Each statement's rows. PostgreSQL gets them all in one round trip, and still runs them one after another."""
    connection = connections[DEFAULT_DB_ALIAS]
    with connection.cursor() as cursor:
        if connection.vendor != "postgresql":
            return [cursor.execute(sql, values).fetchall() for sql, values in statements]
        cursor.execute("; ".join([sql for sql, _ in statements]), [each for _, values in statements for each in values])
        return [result.fetchall() if result.rownumber is not None else [] for result in cursor.results()]


def _instances(model: type[Row], rows: list[Any], converters: list[tuple[int, Any, Any]]) -> list[Row]:
    connection, found = connections[DEFAULT_DB_ALIAS], []
    for row in map(list, rows):
        for index, convert, column in converters:
            if row[index] is not None:
                row[index] = convert(row[index], column, connection)
        found.append(model.from_db(DEFAULT_DB_ALIAS, (), row))
    return found


def match_and_players(column: str, value: object, *, lock: bool = False) -> tuple[Match, list[Player]]:
    """The match first, so that its players, in seat order, are never older than it is."""
    match_sql, match_converters = _select(Match, column, lock)
    player_sql, player_converters = _select(Player, "match_id", False)
    its_id = f'(SELECT "id" FROM "{Match._meta.db_table}" WHERE "{column}" = %s)'
    matches, players = _run([(match_sql, [value]), (f'{player_sql % its_id} ORDER BY "seat"', [value])])
    if not matches:
        raise Match.DoesNotExist
    return _instances(Match, matches, match_converters)[0], _instances(Player, players, player_converters)


def events_between(match_id: int, after: int, last: int) -> list[str]:
    """Each move's events, as JSON."""
    where = '"match_id" = %s AND "number" > %s AND "number" <= %s'
    sql = f'SELECT "events" FROM "{Move._meta.db_table}" WHERE {where} ORDER BY "number"'
    return [events for (events,) in _run([(sql, [match_id, after, last])])[0]]


def passwords(user_ids: Collection[int]) -> dict[int, str]:
    """The hashes of those who are active."""
    where = f'"is_active" AND "id" IN ({", ".join(["%s"] * len(user_ids))})'
    sql = f'SELECT "id", "password" FROM "{User._meta.db_table}" WHERE {where}'
    return dict(_run([(sql, list(user_ids))])[0]) if user_ids else {}


@cache
def _insert(model: Any) -> tuple[str, Any]:
    fields = [field for field in _fields(model) if not field.primary_key]
    names, places = ", ".join(f'"{field.column}"' for field in fields), ", ".join(["%s"] * len(fields))
    return f'INSERT INTO "{model._meta.db_table}" ({names}) VALUES ({places}) RETURNING "id"', fields


def _inserting(row: Model) -> tuple[str, list[Any]]:
    connection, values = connections[DEFAULT_DB_ALIAS], vars(row)
    sql, fields = _insert(type(row))
    return sql, [field.get_db_prep_save(values[field.attname], connection) for field in fields]


def insert(row: Row) -> Row:
    ((row.pk,),) = _run([_inserting(row)])[0]
    row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS
    return row


@cache
def _update(model: Any, names: tuple[str, ...]) -> tuple[str, Any]:
    fields = [model._meta.get_field(name) for name in names]
    settings = ", ".join(f'"{field.column}" = %s' for field in fields)
    return f'UPDATE "{model._meta.db_table}" SET {settings} WHERE "id" = %s', fields


def update(changed: Mapping[Any, dict[str, Any]], new_rows: Iterable[Model] = ()) -> None:
    """Write each row's changed fields and, in the same round trip, new rows whose ids nobody needs."""
    connection, statements = connections[DEFAULT_DB_ALIAS], list(map(_inserting, new_rows))
    for row, changes in changed.items():
        sql, fields = _update(row._meta.model, tuple(changes))
        values = [field.get_db_prep_save(changes[field.attname], connection) for field in fields]
        statements.append((sql, [*values, row.pk]))
    _run(statements)
