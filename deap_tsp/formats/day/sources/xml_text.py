"""XML within limits, without entities or namespaces."""

import re
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from deap_tsp.errors import InputError
from deap_tsp.limits import check_limit

_MOST_ELEMENTS, _MOST_ATTRIBUTES, _DEEPEST = 2**20, 2**21, 100
_BEGINNING = re.compile(r"\s*<(?:\?xml\s|!--|!DOCTYPE\s|(?:\w{1,20}:)?(?:gpx|kml)\b)")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([-\w]{1,40})["']""")


def is_xml(text: str) -> bool:
    return bool(_BEGINNING.match(text))


def declared_encoding(content: bytes | bytearray) -> str | None:
    declared = _DECLARED.match(content)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def parse_xml(text: str) -> Element:
    """Tags lose their prefixes. Entities can only be declared in a document type, so that is refused."""
    check_limit(text.count("<") - text.count("</"), _MOST_ELEMENTS, "XML elements")
    check_limit(text.count("="), _MOST_ATTRIBUTES, "XML attributes")
    builder, parser, depth = TreeBuilder(), expat.ParserCreate(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        check_limit(depth := depth + 1, _DEEPEST, "levels of XML")
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse(kind: str, *declaration: object) -> NoReturn:
        if kind.lower() == "html":
            raise InputError("this is a web page, which is not read; give the same as CSV or .xlsx")
        raise InputError("XML with a document type or entities is not read; delete its <!DOCTYPE ...>")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse
    try:
        parser.Parse(text.lstrip(), True)
    except (expat.ExpatError, UnicodeError) as error:
        raise InputError(f"not valid XML: {error}") from None
    return builder.close()
