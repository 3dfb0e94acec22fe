"""Follows chains of links through incomplete data: mappings, ontologies, routes.

>>> import rpqc
>>> spec = rpqc.Spec("view parent; query ancestor = parent+")
>>> list(spec.run({"parent": [("Hélène", "Irène"), ("Irène", "Marie")]}, sources=["Hélène"]))
[('Hélène', 'Irène'), ('Hélène', 'Marie')]
"""

from ._data import Data, Graph
from ._errors import InputError, InputWarning, InternalError, LimitError
from ._native import __version__
from ._reports import Drawing, Explanation, Report
from ._spec import Spec, contains, missed_path
from ._tables import Answers, Table

__all__ = [
    "Answers",
    "Data",
    "Drawing",
    "Explanation",
    "Graph",
    "InputError",
    "InputWarning",
    "InternalError",
    "LimitError",
    "Report",
    "Spec",
    "Table",
    "__version__",
    "contains",
    "missed_path",
]

for _raised in (InputError, InputWarning, InternalError, LimitError):
    _raised.__module__ = __name__
