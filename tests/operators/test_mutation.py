from deap_tsp import mutDoubleBridge, mutSwap


def test_a_swap_moves_exactly_two_stops():
    for _ in range(50):
        (tour,) = mutSwap(list(range(6)))
        one, other = (position for position, stop in enumerate(tour) if position != stop)
        assert (tour[one], tour[other]) == (other, one)


def test_a_double_bridge_cuts_four_arcs_and_reverses_nothing():
    for _ in range(200):
        (tour,) = mutDoubleBridge(list(range(12)))
        arcs = list(zip(tour, tour[1:] + tour[:1], strict=True))
        heads = [head for tail, head in arcs if head != (tail + 1) % 12]
        assert sorted(tour) == list(range(12)) and len(heads) == 4
        # The segments come round in falling order.
        assert sum(one > other for one, other in zip(heads, heads[1:] + heads[:1], strict=True)) == 3
