"""F1 against speed across pruning thresholds, as a table and a plot.

python benchmarks/tradeoff.py [--model DIR] [--neural DIR] [--alpino DIR] [--output FILE]
"""

from pathlib import Path

import matplotlib.pyplot as plt
import typer
from yardstick import (
    ALPINO,
    MODEL,
    fresh,
    print_table,
    seconds,
    short_sentences,
    side_by_side,
    yardstick,
)

from spacy_disco.evaluation import evaluate
from spacy_disco.pipeline.batch import reparse

THRESHOLDS = (3e-2, 1e-2, 3e-3, 1e-3, 1e-4)

# disco-dop 0.6a0 on the same sentences: sentences a second, on a core where the yardstick did 430.
DISCO_DOP = {
    "split-PCFG": (4.5, 53.4),
    "PLCFRS": (2.5, 54.3),
    "Double-DOP, narrow": (2.1, 65.9),
    "Double-DOP": (0.55, 68.1),
}
THEIR_YARDSTICK = 430


def main(
    model: Path = MODEL,
    neural: Path | None = None,
    alpino: Path = ALPINO,
    output: Path = Path("docs/images/tradeoff.svg"),
    rounds: int = 5,
) -> None:
    test, theirs = short_sentences(alpino, "test"), yardstick(alpino)
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "tradeoff", "font.size": 9})
    figure, axes = plt.subplots(figsize=(7, 4), layout="constrained")
    rows = []
    for name, folder in [("double-dop", model), *([("neural", neural)] if neural else [])]:
        points = []
        for threshold in THRESHOLDS if folder is model else THRESHOLDS[1:5]:
            setting = f"threshold={threshold}"
            times = side_by_side(
                {
                    "theirs": lambda: seconds(theirs, test),
                    "ours": lambda: seconds(fresh(folder, setting), test),  # noqa: B023
                },
                rounds=rounds,
            )
            scores = evaluate(test, reparse(fresh(folder, setting), test))
            ratio = times["theirs"] / times["ours"]
            points.append((ratio.median, scores["f1"]))
            axes.annotate(f"{threshold:g}", points[-1], (5, 3), textcoords="offset points", size=7)
            rows.append((name, f"{threshold:g}", ratio, scores["f1"], scores["disc_f1"]))
        axes.plot(*zip(*points, strict=True), "o-", label=f"spacy-disco {name}, by threshold")
    others = {name: (speed / THEIR_YARDSTICK, f1) for name, (speed, f1) in DISCO_DOP.items()}
    axes.plot(
        *zip(*others.values(), strict=True), "s", color="grey", label="disco-dop, from another run"
    )
    for name, point in others.items():
        axes.annotate(name, point, (6, -2), textcoords="offset points", size=7)
    axes.axvline(1, color="grey", linestyle=":")
    axes.set(xscale="log", xlabel="Speed, in times spaCy's own parser", ylabel="F1 on Alpino test")
    axes.legend(loc="upper left")
    output.parent.mkdir(exist_ok=True)
    figure.savefig(output, metadata={"Date": None, "Creator": None})
    print_table(("Preset", "`threshold`", "Times the yardstick", "F1", "Disc. F1"), *rows)


if __name__ == "__main__":
    typer.run(main)
