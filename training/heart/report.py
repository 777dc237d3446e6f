"""Prints and plots what the evaluation of the alerts measured."""

from pathlib import Path
from statistics import median

from training.datasets import Split, person, recordings
from training.heart.contest import (
    COUNTED_WEEKS,
    PRODUCT,
    WITH_STEPS,
    Results,
    add_onsets,
    add_person,
)
from training.heart.curves import trade_off, window_figures
from training.heart.nights import RISES_BPM, nights_of, trend_rows
from training.heart.oxygen import score_oxygen
from training.heart.people import screened_samples
from training.heart.protocol import OTHER, STANDARD
from training.heart.scoring import Score
from training.tables import print_table

NATURAL = (*WITH_STEPS, "nsrdb")
_COLUMNS = ("fitabase", COUNTED_WEEKS, "mmash", "nsrdb")
_TARGET = (0.2, 97)
# A logarithmic axis has no place for 0.
_FEWEST_PLOTTED = 0.01


def report_alerts(split: Split, plot: Path, seed: int) -> None:
    """Run the whole protocol on the people of a split."""
    results = Results()
    for dataset in NATURAL:
        for number, recording in enumerate(recordings(dataset, split)):
            add_person(results, recording, seed + number)
    add_onsets(results, split)
    _print_alerts(results)
    _print_windows(results)
    _print_trend()
    if split is Split.TEST:
        _print_oxygen()
    _plot(results, plot)


def _print_trend() -> None:
    """On everyone: nothing in it was fitted, and few people wore their tracker at night."""
    everyone = [recording for split in Split for recording in recordings("fitabase", split)]
    people = [nights_of(screened_samples(recording)) for recording in everyone]
    header = ["Rule", "Nights judged", "Warnings a month", *(f"+{r} bpm caught" for r in RISES_BPM)]
    print_table("Resting trend on fitabase, with rises injected", header, trend_rows(people))


def _share(score: Score, shape: str) -> str:
    count = score.episodes[shape]
    return f"{score.caught[shape] / count:.0%}" if count else ""


def _print_alerts(results: Results) -> None:
    own = results.scores[PRODUCT]
    header = [
        "Detector",
        *(f"Alerts a day: {name} ({own[name].days:.1f} days)" for name in _COLUMNS),
        f"Injected ({own['standard'].episodes.total()})",
        *(shape.name.capitalize() for shape in STANDARD),
        f"AF onsets ({own['onsets'].episodes.total()})",
    ]
    rows = [
        [
            detector,
            *(f"{parts[name].alerts_a_day:.2f} ({parts[name].alerts})" for name in _COLUMNS),
            f"{parts['standard'].sensitivity:.1%}",
            *(_share(parts["standard"], shape.name) for shape in STANDARD),
            parts["onsets"].caught.total(),
        ]
        for detector, parts in results.scores.items()
    ]
    delay = f"median delay {median(results.delays_s):.0f} s" if results.delays_s else "none caught"
    print_table(f"Alerts ({delay})", header, rows)
    detectors = list(results.scores)[-5:]
    rows = [
        [
            shape.name,
            own["other"].episodes[shape.name],
            *(_share(results.scores[detector]["other"], shape.name) for detector in detectors),
        ]
        for shape in OTHER
    ]
    print_table("Other injected shapes", ["Shape, in bpm", "Episodes", *detectors], rows)


def _print_windows(results: Results) -> None:
    rows = []
    for detector, people in results.windows.items():
        found = window_figures(people)
        counts = f"{found.positives:,} / {found.negatives:,}"
        rows.append(
            [
                detector,
                f"{found.sensitivity:.1%}",
                f"{found.specificity:.1%}",
                f"{found.auc:.3f}",
                counts,
            ]
        )
    header = ["Score", "Sensitivity", "Specificity", "AUC", "Injected / usual windows"]
    print_table("Windows of 60 s", header, rows)


def _print_oxygen() -> None:
    rows = []
    for recording in sorted(recordings("uw_hypoxaemia", Split.TEST)):
        result = score_oxygen(recording)
        delay = "no alert" if result.delay_s is None else f"{result.delay_s:+.0f} s"
        rows.append(
            [person(recording), delay, result.early_alerts, "yes" if result.is_in_time else "no"]
        )
    header = ["Person", "Alert, from 30 s under 90%", "Alerts before 94%", "In time"]
    print_table("Low oxygen", header, rows)


def _plot(results: Results, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 5), layout="constrained")
    whole, corner = figure.subplots(1, 2)
    for number, (detector, parts) in enumerate(results.scores.items()):
        colour = "black" if detector == PRODUCT else f"C{number}"
        curve = trade_off(results.evidence[detector]) if detector in results.evidence else []
        rate = sum(parts[n].alerts for n in WITH_STEPS) / sum(parts[n].days for n in WITH_STEPS)
        for axes in (whole, corner):
            axes.plot(*_placed(curve), color=colour, linewidth=1)
            point = _placed([(rate, parts["standard"].sensitivity)])
            axes.plot(*point, "o", color=colour, label=detector if axes is whole else None)
    for axes, most, least in ((whole, 100, 0), (corner, 3, 85)):
        label = "Target" if axes is whole else None
        axes.fill_between([0, _TARGET[0]], _TARGET[1], 100, color="C2", alpha=0.2, label=label)
        axes.set(xscale="log", xlim=(0.8 * _FEWEST_PLOTTED, most), ylim=(least, 100.5))
        axes.set(xlabel="Alerts a day on fitabase and mmash", ylabel="Injected episodes caught, %")
        axes.grid(alpha=0.3)
    figure.legend(loc="outside lower center", ncols=3, fontsize="small", frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=90)


def _placed(points: list[tuple[float, float]]) -> tuple[list[float], list[float]]:
    return [max(rate, _FEWEST_PLOTTED) for rate, _ in points], [100 * share for _, share in points]
