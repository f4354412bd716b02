import pytest

WINDOW = {1: ((9 * 3600, 11 * 3600),)}


@pytest.mark.parametrize(
    "header",
    [
        *("Delivery Start\tDelivery End", "TW_FROM\tTW_TO", "timeWindowStart\ttimeWindowEnd", "From\tTo"),
        *("Earliest arrival\tLatest start", "Not before\tNot after", "Open time (hh:mm)\tClose time (hh:mm)"),
        *("Lieferung ab\tLieferung bis", "Heure de début\tHeure de fin", "Hora inicio\tHora fin"),
        *("Entrega das\tEntrega até", "Dalle\tAlle", "Van\tTot", "Tidigast\tSenast", "Start\tStop"),
        *(
            "Pas avant\tPas après",
            "Nicht vor\tNicht nach",
            "No antes de\tNo después de",
            "Visite de\tVisite à",
        ),
        "Window\t\n\t\t\tfrom\tto",
    ],
)
def test_the_ends_of_a_window(one_stop, header):
    day, told = one_stop(header, "09:00\t11:00")
    assert (day.windows, day.columns, told) == (WINDOW, {}, "")


@pytest.mark.parametrize(
    "header", ["Delivery slot", "Lieferzeitfenster", "Plage horaire", "Fascia oraria", "Tijdvak", "When"]
)
def test_a_whole_window(one_stop, header):
    day, told = one_stop(header, "09:00-11:00")
    assert (day.windows, told) == (WINDOW, "")


@pytest.mark.parametrize(
    "header, cell",
    [
        ("Time at stop (mins)", "15"),
        ("visitDurationSeconds", "900"),
        ("Aufenthaltsdauer [Std]", "0,25"),
        ("Tempo de atendimento (min)", "15"),
        ("Unloading", "15 min"),
        ("Service\n\t\t\t(min)", "15"),
        ("Job length", "0:15:00"),
    ],
)
def test_a_service_time(one_stop, header, cell):
    day, told = one_stop(header, cell)
    assert (day.service.tolist(), told) == ([0, 900], "")


@pytest.mark.parametrize(
    "header, cell",
    [
        ("Service", "Express"),
        ("Order created", "2027-01-05 09:12"),
        ("Open", "yes"),
        ("Phone", "0612 345678"),
    ],
)
def test_what_does_not_bear_on_the_plan_is_carried_in_silence(one_stop, header, cell):
    day, told = one_stop(header, cell)
    assert (day.windows, day.service.any(), day.columns, told) == ({}, False, {header: ("", cell)}, "")


@pytest.mark.parametrize(
    "header, cells, words",
    [
        ("Nyitás\tZárás", "09:00\t11:00", "columns={'earliest': 'Nyitás', 'latest': 'Zárás'}"),
        ("Nyitás\tZárás", "9\t11", "columns={'earliest': 'Nyitás', 'latest': 'Zárás'}"),
        ("Aukiolo", "9:00-11:00", "columns={'window': 'Aukiolo'}"),
        ("Lunch break", "12:00-13:00", "columns={'window': 'Lunch break'}"),
        ("Late", "0:05:00", "'Late' holds durations"),
        ("Kesto", "15 min", "columns={'service': 'Kesto'}"),
        ("Notes", "ring twice, before 10:00", "in row 3, but that is not planned"),
        ("Status", "Cancelled", "give `skip`"),
    ],
)
def test_what_might_bear_on_it_is_pointed_out(one_stop, header, cells, words):
    day, told = one_stop(header, cells)
    assert not day.windows and not day.service.any() and words in told
