"""`evaluate`: print the result of each document. It needs no database."""

from argparse import Namespace
from pathlib import Path

from metrology import json_text
from metrology.documents import DocumentError, ResultData
from metrology.kinds import evaluate
from seawater_rm.commands.output import print_results


def _evaluate_file(path: Path) -> ResultData:
    try:
        return evaluate(json_text.loads(path.read_bytes()))
    except DocumentError as error:
        return {"error": str(error)}


def run(options: Namespace) -> int:
    return print_results(options, _evaluate_file)
