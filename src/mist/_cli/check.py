"""`mist check`."""

from __future__ import annotations

from argparse import Namespace

from mist._cli import display, status
from mist._cli.paths import check_paths, check_proof_path
from mist._cli.tasks import Companions, choices_of, companion_files, given_costs
from mist._errors import InvalidProofError
from mist._io.reading import read
from mist._questions.check import check


def run(arguments: Namespace) -> int:
    check_proof_path(arguments.proof)
    check_paths([arguments.file, *companion_files(arguments)], [])
    graph = read(arguments.file, **choices_of(arguments))
    terms = Companions(arguments).for_graph(graph)
    terms |= {name: getattr(arguments, name) for name in ("source", "target", "cycle")}
    try:
        claim = check(graph, arguments.proof, **terms)
    except InvalidProofError as error:
        message = f"{arguments.proof}: invalid: {error}"
        if arguments.json:
            display.print_json({"valid": False, "error": message})
        status.complain(message)
        return status.NO
    name, figure = ("cost", claim.cost) if given_costs(arguments) else ("value", claim.value)
    if arguments.json:
        figures = {name: figure, "bound": claim.bound, "optimal": claim.optimal}
        display.print_json({"valid": True, "n": graph.n, "m": graph.m, **figures})
    else:
        verdict = "optimal" if claim.optimal else "not proved optimal"
        print(f"valid: {name} {figure:,}, bound {claim.bound:,} ({verdict})")
        if arguments.cycle and graph.n > 2 and not claim.value < graph.n - 1 <= claim.bound:
            print(f"there is {'a' if claim.value == graph.n - 1 else 'no'} Hamiltonian cycle")
    return status.DONE
