"""The headers that are known as a whole, and finding their row and their columns."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.times import UNITS
from deap_tsp.formats.day.sources.table import Table
from deap_tsp.messages import shown
from deap_tsp.roads.length_units import METRES

Vocabulary = Mapping[str, list[str]]  # each role's synonyms, the surest first, without spaces or accents


def _vocabulary(**roles: str) -> Vocabulary:
    return {role: synonyms.split() for role, synonyms in roles.items()}


STOPS = _vocabulary(
    name="""name stopname stop locationname customername clientname sitename placename location customer
        client site place label nom nombre nome naam kunde cliente arret ort stopid id locationid customerid
        code city node address adresse names stops""",
    lat="lat latitude stoplat gpslat latitud latitudine breite breitengrad breedtegraad",
    lon="lon lng long longitude stoplon gpslon gpslng longitud longitudine lange langengrad lengtegraad",
    position="latlon latlng latlong latitudelongitude lonlat lnglat longlat longitudelatitude",
    x="x xcoord xcoordinate easting",
    y="y ycoord ycoordinate northing",
    service="""service servicetime serviceduration stoptime stopduration dwell dwelltime timeonsite onsite
        timeatstop visittime visitduration unloadtime unloadingtime handlingtime duration duree
        tempsdeservice dauer servicezeit standzeit servicio duracion durata minutes seconds""",
    earliest="""earliest earliesttime earliestarrival earlieststart windowstart windowfrom windowopen twstart
        timewindowstart timewindowfrom twopen twfrom twearly readytime notbefore availablefrom openfrom opens
        opensat opentime openingtime auplustot fruhestens ready open opening early starttime start from
        ouverture debut von desde""",
    latest="""latest latesttime latestarrival lateststart windowend windowto windowclose twend timewindowend
        timewindowto twclose twto twlate duetime notafter availableuntil availableto openuntil closes closesat
        closetime closingtime auplustard spatestens deadline due duedate close closing endtime end until to
        fermeture fin bis hasta""",
    window="""window windows timewindow timewindows tw deliverywindow openinghours timeslot creneau
        zeitfenster slot hours horaires""",
    after="""after mustfollow follows follow comesafter mustcomeafter mustbeafter afterstop visitafter
        predecessor predecessors precededby dependson apres nach""",
)
TRIPS = _vocabulary(
    origin="""from origin source fromstop fromname originname fromid originid sourceid fromlocation src orig
        start de von origine origen desde van origem fran da""",
    destination="""to destination target tostop toname destinationname toid destinationid targetid
        tolocation dest dst end vers a nach destino hasta naar destinazione ziel till arrivee""",
    depart="""depart departure departuretime departtime departs departat leave leaveat leaving timeofday
        starttime band timeband abfahrt heure salida hour time start""",
    duration="""duration traveltime travelduration drivetime drivingtime triptime travel drive driving
        minutes seconds hours duree dauer fahrzeit duracion temps tiempo time cost value
        tempsdetrajet reistijd rijtijd restid tempo""",
)
TRAFFIC = _vocabulary(
    time="""time timeofday from start starttime begin begins depart departure clock band hour heure zeit
        uhrzeit hora ora tijd horario period timerange hours von de desde van""",
    until="to until end endtime bis fin hasta ate fim tot",
    factor="""factor multiplier trafficfactor timefactor traveltimefactor traffic congestion slowdown
        coefficient facteur faktor fator fattore congestionlevel congestionindex trafficlevel level delay
        extratraveltime extratime stau stauniveau staulevel verzogerung retard congestionamento atraso
        congestione vertraging trafic trafico trafego transito traffico verkehr""",
    day="day days weekday dayofweek date tag wochentag datum jour dia giorno dag",
)
VEHICLES = _vocabulary(
    name="""name vehiclename vehicle vanname van truck fahrzeug vehicule vehiculo veiculo veicolo voertuig nom
        nombre nome naam vehicleid plate numberplate licenseplate registration kennzeichen driver drivername
        fahrer chauffeur conductor type vehicletype id""",
    count="count quantity qty howmany numberofvehicles anzahl quantite cantidad quantidade quantita aantal",
    start="""start startsat startat startlocation startplace startpoint startstop startsfrom from origin base
        startort depart salida partenza vertrek von""",
    end="""end endsat endat endlocation endplace endpoint endstop finish to destination zielort ziel ende
        arrivee llegada fin arrivo einde bis""",
    shift="""shift shifttime shifttimes workinghours workhours workingtime timewindow window hours schicht
        arbeitszeit horaires turno horario dienst""",
    **{
        "shift start": "shiftstart shiftfrom shiftbegin starttime earliest schichtbeginn beginn debut inicio",
        "shift end": "shiftend shiftto shiftuntil endtime finishtime until latest schichtende",
    },
    capacity="""capacity payload maxload maxweight kapazitat nutzlast capacite capacidad capacidade
        capacita capaciteit""",
    **{"break": "break breaks lunch lunchbreak pause pausa pauze descanso"},
    reload="reload reloadtime reloading reloadingtime nachladen rechargement recarga",
    depot="depot depots homedepot loadsat loadat",
    skills="skills skill qualifications competences habilidades",
    max_stops="maxstops maximumstops maxjobs maxtasks maxvisits",
    max_hours="maxhours maximumhours maxduration maximumduration maxworkinghours",
    max_km="maxkm maximumkm maxmiles maximummiles maxdistance maximumdistance maxdistancemiles",
    max_driving_hours="maxdrivinghours maxdriving maxdrivingtime",
    fixed_cost="fixedcost fixedcosts costperday dailycost fixkosten",
    cost_per_hour="costperhour costsperhour costperh costhour costh hourlycost hourlyrate",
    cost_per_km="costperkm costsperkm costkm costperkilometre costperkilometer costpermile costmile",
    cost_per_driving_hour="costperdrivinghour",
    speed_factor="speedfactor",
    profile="profile",
)
# Further columns of the stops. They play no part in telling a table of stops from any other.
FLEET_RULES = _vocabulary(
    setup="setup setuptime setupduration parkingtime parktime rustzeit",
    fetch_at="fetchat fetchfrom fetchedat",
    skills="skills skill requiredskills skillsrequired",
    vehicle="vehicle vehicles allowedvehicles",
)

_KNOWN = {word for roles in (STOPS, TRIPS, TRAFFIC) for words in roles.values() for word in words}
_UNIT_NAMES = {"ms": "seconds", "s": "seconds", "min": "minutes", "mm:ss": "minutes"}
_FILLERS = {"in", "en", "deg", "degrees", "wgs", "optional", "km"}
_WORD = re.compile(r"h?h:mm(?::ss)?|m?m:ss|[^\W\d_]+|[0-9]+")
_LONGEST = 80


class Header(NamedTuple):
    """`words` is the whole header; `key` and its `terms` leave out its unit and its number."""

    words: str
    key: str
    unit: str | None
    number: str
    terms: tuple[str, ...]
    measures: tuple[str, ...]  # the words for units of time or of length


@lru_cache(maxsize=1024)
def parse_header(text: str) -> Header:
    text = re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", text.strip()[:_LONGEST])
    text = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    words = _WORD.findall(text.replace("wgs84", ""))
    # In "Hora de servicio (min)" the first is only a word for time, but in "Std:Min" it is the larger unit.
    runs = [list(run) for is_unit, run in groupby(words, UNITS.__contains__) if is_unit]
    unit = UNITS[runs[-1][0]] if runs else None
    kept = [word for word in words if word.isalpha() and word not in UNITS and word not in _FILLERS]
    key = "".join(kept) or (_UNIT_NAMES.get(unit, "hours") if unit else "")
    number = "".join(word for word in words if word.isdigit())
    measures = tuple(word for word in words if word in UNITS or word in METRES)
    return Header("".join(words), key, unit, number, tuple(kept), measures)


def is_known(text: str) -> bool:
    header = parse_header(text)
    return header.words in _KNOWN or (header.key in _KNOWN and not header.number)


def find_columns(cells: list[str], vocabulary: Vocabulary, number: str = "") -> dict[str, int]:
    """The column of each role. Of two that fit, the surer synonym wins; a tie is an error."""
    columns: dict[str, int] = {}
    for _, role, column in (matches := _matches(cells, vocabulary, number)):
        if role not in columns and column not in columns.values():
            columns[role] = column
    ranks = {(rank, role) for rank, role, column in matches if columns.get(role) == column}
    for rank, role, column in matches:
        if (rank, role) in ranks and column not in columns.values():
            chosen, rival = shown(cells[columns[role]]), shown(cells[column])
            raise InputError(f"columns {chosen} and {rival} mean the same; keep one")
    return columns


def count_roles(cells: list[str], vocabulary: Vocabulary) -> int:
    return len({role for _, role, _ in _matches(cells, vocabulary, "")})


def find_header(table: Table, vocabulary: Vocabulary, needed: set[str]) -> int | None:
    """The position in `table.head` of the row with the most known headers, if it has those `needed`."""
    best, most = None, (0, 0)
    for position, (_, cells) in enumerate(table.head):
        matches = _matches(cells, vocabulary, "")
        roles = {role for _, role, _ in matches}
        if roles and needed <= roles and (score := (len(roles), -matches[0][0])) > most:
            best, most = position, score
    return best


def _matches(cells: list[str], vocabulary: Vocabulary, number: str) -> list[tuple[int, str, int]]:
    known = {word for synonyms in vocabulary.values() for word in synonyms}
    return sorted(
        (synonyms.index(word), role, column)
        for column, header in enumerate(map(parse_header, cells))
        if header.number == number and (header.key in known or header.words in known)
        for role, synonyms in vocabulary.items()
        if (word := header.words if header.words in synonyms else header.key) in synonyms
    )
