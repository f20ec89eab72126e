"""Words for comparison, and the names of time units and months in several languages."""

from __future__ import annotations

import re
from functools import lru_cache

from ...core.wording.text import folded as folded


def _spellings(table: dict[str, str]) -> dict[str, str]:
    """Return the meaning of each spelling: {"days": "day d"} maps "days", "day" and "d" to "days"."""
    meanings = {}
    for meaning, others in table.items():
        for spelling in (meaning, *others.split()):
            meanings[spelling] = meaning
    return meanings


UNITS = _spellings(
    {
        "milliseconds": "millisecond msec ms",
        "seconds": "second secs sec s sekunden secondes segundos",
        "minutes": "minute mins min minuten minutos",
        "hours": "hour hrs hr h stunden std heures horas",
        "days": "day d tag tage tagen jour jours dia dias",
        "weeks": "week wks wk woche wochen kw semaine semaines semana semanas",
        "months": "month monat monate mois mes meses",
        "years": "year yrs jahr jahre",
    }
)
"""The unit that each spelling stands for: "hours" for "hrs"."""
_MONTH_NAMES = (
    "jan january januar janv janvier ene enero janeiro gen gennaio januari",
    "feb february februar févr février fev febrero fevereiro febbraio februari",
    "mar march mär märz mrz mars marzo março mrt maart",
    "apr april avr avril abr abril aprile",
    "may mai mayo maio mag maggio mei",
    "jun june juni juin junio junho giu giugno",
    "jul july juli juil juillet julio julho lug luglio",
    "aug august août ago agosto augustus",
    "sep sept september septembre septiembre set setembro settembre",
    "oct october okt oktober octobre octubre out outubro ott ottobre",
    "nov november novembre noviembre novembro",
    "dec december dez dezember déc décembre dic diciembre dezembro dicembre",
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
"""The number of the month that each name stands for."""
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")  # Between "created" and "At"
_WORD = re.compile(r"[^\W_]+")  # Letters and digits


@lru_cache(maxsize=4096)  # Each heading of a wide export is asked about for every role.
def words(text: str) -> str:
    """Return a name as plain words in lower case, however it is punctuated.

    `createdAt` and `Created_at` are both "created at", and `Bug #` is "bug number".
    """
    spaced = _CAMEL_HUMP.sub(" ", text[:200]).replace("#", " number ")
    return " ".join(_WORD.findall(folded(spaced)))
