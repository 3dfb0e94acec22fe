"""Reads a JSON list of [query, N-Triples] and prints each query's result: a truth value, or sorted rows of terms."""

from __future__ import annotations

import json
import sys

from pyoxigraph import QueryBoolean, QuerySolutions, RdfFormat, Store


def result(query: str, triples: str) -> bool | list[list[str]]:
    store = Store()
    store.load(triples, format=RdfFormat.N_TRIPLES)
    found = store.query(query)
    if isinstance(found, QueryBoolean):
        return bool(found)
    assert isinstance(found, QuerySolutions)
    return sorted([str(term) for term in row] for row in found)


json.dump([result(query, triples) for query, triples in json.load(sys.stdin)], sys.stdout)
