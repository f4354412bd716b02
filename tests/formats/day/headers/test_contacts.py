import pytest

from deap_tsp.formats.day.headers.contacts import address_in, is_phone


@pytest.mark.parametrize(
    ("cells", "address"),
    [
        (
            {"Strasse": "Landstrasse", "Hausnr.": "15", "PLZ": "9494", "Ort": "Schaan"},
            "Landstrasse 15, 9494 Schaan",
        ),
        (
            {"House No": "4", "Street": "Elm Road", "City": "Leeds", "Postcode": "LS1"},
            "4 Elm Road, Leeds LS1",
        ),
        ({"Address 1": "Unit 2", "Address 2": "", "Delivery address 3": "Mill Lane"}, "Unit 2, Mill Lane"),
        ({"Lieferadresse": "Au 3", "Email address": "a@example.org", "Billing address": "PO Box"}, "Au 3"),
        ({"goods": "tea", "Road access": "narrow"}, ""),
    ],
)
def test_an_address_from_its_parts(cells, address):
    assert address_in(cells) == address


def test_the_headers_of_phones():
    assert all(
        map(is_phone, ["Phone", "Tel.", "Téléphone", "mobile_2", "Contact phone number", "Telefonnummer"])
    )
    assert not any(map(is_phone, ["hotel", "note", "order no"]))
