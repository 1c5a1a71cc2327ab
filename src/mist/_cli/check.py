"""`mist check`."""

from __future__ import annotations

from argparse import Namespace

from mist._cli import display, status
from mist._cli.paths import check_paths
from mist._cli.tasks import Options, choices_of, companion_files
from mist._errors import InvalidProofError, OptionError
from mist._io.reading import read
from mist._questions.check import check


def run(arguments: Namespace) -> int:
    if arguments.proof == "-":
        raise OptionError("the proof must be a file; only the graph can come from standard input")
    check_paths([arguments.file, *companion_files(arguments)], [])
    graph = read(arguments.file, **choices_of(arguments))
    options = Options(arguments).for_graph(graph)
    terms = {
        name: options[name] for name in ("weights", "required", "forbidden") if name in options
    }
    try:
        claim = check(graph, arguments.proof, **terms)
    except InvalidProofError as error:
        message = f"{arguments.proof}: invalid: {error}"
        if arguments.json:
            display.print_json({"valid": False, "error": message})
        status.complain(message)
        return status.NO
    if arguments.json:
        figures = {"value": claim.value, "bound": claim.bound, "optimal": claim.optimal}
        display.print_json({"valid": True, "n": graph.n, "m": graph.m, **figures})
    else:
        verdict = "optimal" if claim.optimal else "not proved optimal"
        print(f"valid: value {claim.value:,}, bound {claim.bound:,} ({verdict})")
    return status.DONE
