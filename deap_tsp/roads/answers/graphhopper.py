"""GraphHopper's matrix."""

from typing import Any

from deap_tsp.roads.answers.answer import Answer, matrix_at, member, messages


def table(response: dict[str, Any]) -> Answer:
    """Without ``fail_fast``, it gives null for a trip that failed, and says why in its hints."""
    answer = Answer("GraphHopper", matrix_at(response, "times"), matrix_at(response, "distances"))
    hints = response.get("hints")
    for hint in hints if isinstance(hints, list) else ():
        said = " ".join(messages([hint])) or "no connection"
        pairs = member(hint, "point_pairs")
        for pair in pairs if isinstance(pairs, list) else ():
            if (
                isinstance(pair, list)
                and len(pair) == 2
                and all(type(each) is float and 0 <= each < 1e9 for each in pair)
            ):
                answer.fail(int(pair[0]), int(pair[1]), said)
        answer.warnings += [] if said in answer.failures else [said]
    return answer
