"""Writes a suite's queries, and the TPC-DS tables, from DuckDB's extensions.

Usage: generate.py SUITE SCALE FOLDER
"""

import json
import sys
from importlib.resources import files
from pathlib import Path

import duckdb
from pyarrow import parquet


def connect(suite: str) -> duckdb.DuckDBPyConnection:
    """Loads the extension from its PyPI package. DuckDB must not download one itself."""
    database = duckdb.connect(
        config={"autoinstall_known_extensions": False, "autoload_known_extensions": False, "threads": 1}
    )
    extension = files(f"duckdb_extension_{suite}") / f"extensions/v{duckdb.__version__}/{suite}.duckdb_extension"
    database.load_extension(str(extension))
    return database


def write_tpcds_tables(database: duckdb.DuckDBPyConnection, scale: float, folder: Path) -> None:
    """Arrow writes the files, because Spark rejects the padding in DuckDB's own Parquet pages."""
    folder.mkdir()
    database.execute(f"CALL dsdgen(sf = {scale})")
    for (name,) in database.execute("SHOW TABLES").fetchall():
        rows = database.table(name).to_arrow_table()
        parquet.write_table(rows, folder / f"{name}.parquet", store_decimal_as_integer=True)


def main(suite: str, scale: str, folder: str) -> None:
    database = connect(suite)
    queries = database.execute(f"SELECT query_nr, query FROM {suite}_queries()").fetchall()
    Path(folder, "queries.json").write_text(json.dumps(dict(queries)))
    if suite == "tpcds":
        write_tpcds_tables(database, float(scale), Path(folder, "tables"))


main(*sys.argv[1:])
