"""Accuracy of the modes, beside pyOMA2's: python -m benchmarks.identification [SEEDS] [--alone]"""

import argparse
from collections import defaultdict

from benchmarks.identification_cases import CLINIC, ISOLATED, TOWER, Case, Score
from tirek_ident import identify

HEADER = (
    "| Method | Found | False a run | Frequency error | Damping error | Frequency in 2σ | Damping in 2σ |"
)


def study(case: Case, seeds: int, with_peer: bool) -> dict[str, Score]:
    scores: dict[str, Score] = defaultdict(lambda: Score(case))
    for seed in range(seeds):
        record = case.record(seed)
        modes = identify(case.building, record).modes
        for name, method in (("Tirek", None), ("its FDD", "fdd"), ("its SSI", "ssi")):
            scores[name].add_modes(modes, method)
        if with_peer and case is not CLINIC:
            from benchmarks import identification_peer as peer

            setup = peer.setup_of(case.building, record)
            scores["pyOMA2 SSI"].add(*peer.automatic_ssi(setup))
            if case is TOWER:
                peaks_hz = [mode.frequency_hz for mode in case.modes[: case.scored]]
                scores["pyOMA2 FSDD, given the peaks"].add(*peer.guided_fdd(setup, peaks_hz))
    return scores


def row(name: str, score: Score) -> str:
    cells = [name, f"{score.found:.1%}", f"{score.false_modes / score.runs:.2f}"]
    if score.pairs:
        cells += [f"{score.errors[0]:.2%}", f"{score.errors[1]:.1%}"]
        cells += [f"{share:.0%}" for share in score.coverage if score.pairs[0][0].frequency_std_hz]
    return f"| {' | '.join(cells + ['-'] * (7 - len(cells)))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=int, nargs="?", default=20)
    parser.add_argument("--alone", action="store_true", help="without pyOMA2")
    options = parser.parse_args()
    for case in (TOWER, ISOLATED, CLINIC):
        print(f"\n{case.title}; {case.scored} modes, {options.seeds} seeds\n\n{HEADER}\n{'|---' * 7}|")
        for name, score in study(case, options.seeds, not options.alone).items():
            print(row(name, score), flush=True)


if __name__ == "__main__":
    main()
