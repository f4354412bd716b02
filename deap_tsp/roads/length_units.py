"""The units of length that tables and routing engines name."""

METRES = {
    word: metres
    for metres, words in {
        1.0: "m metre metres meter meters metern metros metri",
        1000.0: "km kms kilometre kilometres kilometer kilometers kilometern kilometros chilometri",
        1609.344: "mi mile miles meilen millas",
        0.9144: "yd yds yard yards",
        0.3048: "ft feet",
    }.items()
    for word in words.split()
}
