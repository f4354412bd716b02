"""Draw rules.png beside this file: one trip under each rule between steps."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from deap_tsp import TDTSP

STEP, MINUTES = 60, [20, 50, 15]
RULES = {"step": "#D55E00", "wait": "#0072B2", "blend": "#009E73"}


def arrival(rule: str, ready: float) -> float:
    problem = TDTSP(np.tile(MINUTES, (2, 2, 1)), STEP, start=ready, rule=rule)
    return problem.schedule([0, 1]).visits[1].arrival


def main() -> None:
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    departures = np.arange(0, STEP * len(MINUTES), 0.25)
    panels = figure.subplots(1, len(RULES), sharey=True)
    for ax, (rule, colour) in zip(panels, RULES.items(), strict=True):
        ax.axvspan(STEP, 2 * STEP, color="0.93")
        for index, minutes in enumerate(MINUTES):
            ax.text((index + 0.5) * STEP, 5, f"T = {minutes}", ha="center", color="0.3")
        ax.plot(departures, [arrival(rule, ready) for ready in departures], color=colour, linewidth=2)
        ax.set(title=rule, xlabel="ready to leave (min)", xlim=(0, 180), ylim=(0, 200))
        ax.set_xticks(range(0, 181, STEP))
        ax.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("arrival (min)")
    figure.savefig(Path(__file__).with_name("rules.png"), dpi=120)


if __name__ == "__main__":
    main()
