"""Writing the page on the reproduction."""

from pathlib import Path

from benchmarks.instances import ASYMMETRIC, SYMMETRIC
from benchmarks.page import heading, paragraph, table
from deap_tsp import Difference, anova, paired_test, tukey_hsd
from study.claims import all_claims
from study.design import CROSSOVERS, LONG, RESTARTED, RIVALS, SHORT
from study.figures import draw_figures
from study.findings import Findings

_CLEAR = 0.01
_THESIS_F = {"10 stops": 12.4, "20 stops": 343, "30 stops": 1744, "50 stops": 2462}


def _image(name: str, description: str) -> str:
    return f".. image:: figures/study-{name}.png\n   :alt: {description}\n\n"


def _p(value: float) -> str:
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"


def _difference(found: Difference) -> str:
    return f"{found.mean:+.2f} ({_p(found.pvalue)})"


def introduction(findings: Findings) -> str:
    return (
        "The thesis, reproduced\n======================\n\n"
        + paragraph(
            """This package implements Abbas Hommadi's thesis *Multi-Stop Routing Optimization: A Genetic
            Algorithm Approach*. This page repeats its experiments, to see which of its claims hold, and then
            tries the questions that it leaves open. One command runs them all on the instances under
            ``$DEAP_TSP_DATA``, and writes the page:"""
        )
        + ".. code-block:: shell\n\n"
        + "   python -m scoop study/run.py           # the whole study; it goes on if interrupted\n"
        + "   python -m scoop study/run.py --quick   # a token of each experiment, to try it out\n\n"
        + paragraph(
            """The thesis has two :doc:`algorithms <algorithms>`. The *SGA* evolves a single population of
            :term:`tours <tour>`, and "SGA-OX" is the SGA with the OX crossover. The *MGA* evolves three
            :term:`islands <island>`, which use OX, SCX and PMX. Results are given as a :term:`gap`: how far a
            tour's cost lies above the optimum, in per cent. Where no optimum is published, the best tour of
            any run here takes its place, a run of `solve` among them."""
        )
    )


def setting(findings: Findings) -> str:
    scale, count = findings.scale, len(findings.trials["reference"])
    source = (
        f"The other {count} are the Lyon benchmark's own."
        if findings.on_archive
        else f"""The other {count} have **simulated** traffic. They are drawn at random, with 1 to 5 minutes
        of :term:`service time` at each stop, from the two 61-place ``lyon-roads`` matrices, which come from a
        simulation of Lyon's roads. They stand in for the thesis's 200 instances, which are not at hand. So
        claims 7 to 9 are tested on other traffic than they were made on. If you have the Lyon benchmark's
        archive, ``--archive FOLDER`` runs the study on its instances; that has been tried only on a mock."""
    )
    return (
        heading("What differs from the thesis")
        + paragraph(
            f"""**The settings.** The thesis leaves open the rates of crossover and mutation, the size of the
            elite and the length of a run. So each verdict is on its claim under our choices, the package's
            defaults. A population has ten tours for each :term:`stop`. A run lasts {scale.generations}
            :term:`generations <generation>`, or for the MGA as many :term:`rounds <round>`. Each method runs
            {scale.runs} times on each instance, unless the text says otherwise."""
        )
        + paragraph(
            f"""**The traffic.** Only the 11 instances under "Lyon" in the tables are real traffic.
            {source}"""
        )
    )


def claims(findings: Findings) -> str:
    rows = [("Claim", "Our figure", "Verdict")]
    rows += [
        (f"**{number}.** {claim.text}", " ".join(claim.ours.split()), f"**{claim.verdict}**")
        for number, claim in enumerate(all_claims(findings), start=1)
    ]
    listed = "".join("   * - {}\n     - {}\n     - {}\n".format(*row) for row in rows)
    return (
        heading("The claims")
        + paragraph(
            """Each line sets a claim of the thesis beside our measurement. A claim holds if every part of it
            does, and holds in part if any does. Claims 1 to 6 are about TSPLIB instances, and claims 7 to 9
            about traffic. The sections below have the figures in full."""
        )
        + f".. list-table::\n   :header-rows: 1\n   :widths: 35 50 15\n\n{listed}\n"
    )


def static(findings: Findings) -> str:
    columns = [
        findings.gaps(runs, names) for names in (SYMMETRIC, ASYMMETRIC) for runs in ("static", "improved")
    ]
    seconds = findings.mean_of("seconds", "timing")
    rows = [
        [name, *(f"{each[name]:.2f}" for each in columns), f"{1000 * seconds[name]:.1f}"]
        for name in CROSSOVERS
    ]
    return (
        heading("Crossovers on static problems")
        + paragraph(
            f"""This table, behind claims 1 to 5, shows which :doc:`crossover <operators>` finds the shortest
            tours in a single population. It gives mean gaps on {len(SYMMETRIC)} symmetric and
            {len(ASYMMETRIC)} asymmetric TSPLIB instances, each without and with the local search. The last
            column is the time of a run with 100 tours. OX, CX and PMX go by position alone. The other five
            are constructive: they look at the costs as they build a child."""
        )
        + table(["Crossover", "Symmetric", "with search", "Asymmetric", "with search", "ms"], rows)
        + _image("gaps", "Gap by crossover and instance")
        + _image("static", "Convergence, a tour, time by crossover, and the local search")
    )


def _gap_table(findings: Findings, experiment: str) -> str:
    columns = {name: findings.gaps(experiment, problems) for name, problems in findings.groups.items()}
    trials, methods = findings.select(experiment), list(findings.gaps(experiment))
    rows = [
        [method, *(f"{each[method]:.2f}" for each in columns.values())]
        + ["" if method == "MGA" else _difference(paired_test(trials, method, "MGA"))]
        for method in methods
    ]
    return table(["Method", *columns, "Against the MGA"], rows)


def traffic(findings: Findings) -> str:
    rows = []
    for name, problems in findings.groups.items():
        trials = findings.select("traffic", problems)
        overall, pairs = anova(trials), tukey_hsd(trials)
        saved = [f"{pairs[rival, 'MGA'].mean:.0f} ({_p(pairs[rival, 'MGA'].pvalue)})" for rival in RIVALS]
        rows.append(
            [name, f"{overall.statistic:.1f} ({_p(overall.pvalue)})", _THESIS_F.get(name, ""), *saved]
        )
    work = findings.mean_of("evaluations", "traffic")
    return (
        heading("Islands against one population, in traffic")
        + paragraph(
            """This table, behind claims 7 and 8, compares the MGA with the SGA under each of the MGA's three
            crossovers. It gives mean gaps by size, and then on the real Lyon instances."""
        )
        + paragraph(
            """The last column says how much longer a method's tours are than the MGA's, in per cent of the
            pair's mean, over all these instances. Its p-value is from Wilcoxon's test, which compares the two
            methods instance by instance. Later tables have a column of the same kind."""
        )
        + _gap_table(findings, "traffic")
        + paragraph(
            """For claim 9, the next table repeats the thesis's own tests. F is from a one-way ANOVA over all
            runs, and grows with the differences between the methods. The last three columns are the seconds
            of the tour that the MGA saves against each rival, with Tukey's test. These tests count the
            differences between instances as noise, and runs on one instance as independent, so Wilcoxon's
            test above is the better guide."""
        )
        + table(["Instances", "F", "The thesis's F", *RIVALS], rows)
        + _image("traffic", "Mean costs, differences, box plots, and an arc's travel time")
        + heading("Islands, or more work?")
        + paragraph(
            f"""The comparison above is not even: the MGA makes {work["MGA"] / work["SGA-SCX"]:.0f} times as
            many :term:`evaluations <evaluation>` as an SGA. To see whether the islands help or only the extra
            work, the next two tables give every method the same number. A generation or round that would
            overrun it does not count. They also add an SGA that starts afresh after three generations without
            a better tour, as an island does."""
        )
        + paragraph(
            f"""The small budget is {SHORT:,} evaluations for each stop, about an SGA's usual work. With
            {findings.scale.short_runs} runs an instance, the mean gaps are:"""
        )
        + _gap_table(findings, "short")
        + paragraph(
            f"""The large budget is {LONG:,} evaluations for each stop, about the MGA's usual work. With
            {findings.scale.long_runs} runs an instance:"""
        )
        + _gap_table(findings, "long")
        + paragraph(_islands_or_work(findings))
    )


def _islands_or_work(findings: Findings) -> str:
    (restarted,) = RESTARTED
    short, long = (paired_test(findings.select(budget), restarted, "MGA") for budget in ("short", "long"))
    return f"""So against an SGA that restarts and does equal work, the MGA {_lead(short)} on the small
    budget, and {_lead(long)} on the large one. Here and below, "clearly" means p < {_CLEAR}, however small
    the difference is."""


def _lead(found: Difference) -> str:
    if found.pvalue >= _CLEAR:
        return "is neither clearly ahead nor behind"
    return "is clearly ahead" if found.mean > 0 else "is clearly behind"


def _standing(findings: Findings, experiment: str, baseline: str) -> str:
    trials = findings.select(experiment)
    tests = {
        name: paired_test(trials, name, baseline) for name in findings.gaps(experiment) if name != baseline
    }
    clear = {name: found.mean for name, found in tests.items() if found.pvalue < _CLEAR}
    kinds = {
        f"Clearly better than “{baseline}”": [name for name in clear if clear[name] < 0],
        f"Clearly worse than “{baseline}”": [name for name in clear if clear[name] > 0],
        "Not clearly different": [name for name in tests if name not in clear],
    }
    return " ".join(f"{kind}: “{'”, “'.join(names)}”." for kind, names in kinds.items() if names)


def _question(findings: Findings, experiment: str, baseline: str) -> str:
    trials = findings.select(experiment)
    columns = {size: findings.gaps(experiment, findings.groups[size]) for size in ("30 stops", "50 stops")}
    rows = [
        [name, *(f"{each[name]:.2f}" for each in columns.values())]
        + ["" if name == baseline else _difference(paired_test(trials, name, baseline))]
        for name in findings.gaps(experiment)
    ]
    return table(["Method", *columns, f"Against {baseline}"], rows) + paragraph(
        _standing(findings, experiment, baseline)
    )


def open_questions(findings: Findings) -> str:
    scale = findings.scale
    return (
        heading("Questions that the thesis leaves open")
        + paragraph(
            f"""These experiments use {scale.questioned} instances each of 30 and 50 stops. The tables give
            mean gaps."""
        )
        + paragraph(
            f"""**Does it matter which islands exchange tours?** Each line is a topology of `eaMGA`, and
            "none" has no migration, so that its rounds are independent restarts. There are six islands, two
            for each of OX, SCX and PMX, since with three the topologies hardly differ. Each topology has the
            large budget, and {scale.long_runs} runs an instance."""
        )
        + _question(findings, "topologies", "ring")
        + paragraph(
            """**Should the islands use different crossovers?** Each line is a ring of three islands, with the
            same budget. "MGA" is the thesis's mixture of OX, SCX and PMX."""
        )
        + _question(findings, "mixtures", "MGA")
        + paragraph(
            """**Do the crossovers with a random start also help in traffic?** Here RSSCX and RSBCSCX meet SCX
            and BCSCX in a single population, with the usual settings."""
        )
        + _question(findings, "random starts", "SGA-SCX")
        + _image("questions", "Convergence at equal evaluations, and box plots of the open questions")
    )


def write_report(findings: Findings, folder: Path) -> Path:
    draw_figures(findings, folder / "figures")
    page = folder / "reproduction.rst"
    sections = (introduction, setting, claims, static, traffic, open_questions)
    page.write_text("".join(section(findings) for section in sections).rstrip() + "\n", encoding="utf-8")
    return page
