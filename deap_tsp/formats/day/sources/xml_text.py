"""XML within limits, without entities or namespaces."""

import io
import re
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder

from deap_tsp.errors import InputError
from deap_tsp.limits import check_limit

_MOST_ELEMENTS, _MOST_ATTRIBUTES = 2**20, 2**21
_BEGINNING = re.compile(r"\s*<(?:\?xml\s|!--|!DOCTYPE\s|(?:\w{1,20}:)?(?:gpx|kml)\b)")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([-\w]{1,40})["']""")


def is_xml(text: str) -> bool:
    return bool(_BEGINNING.match(text))


def declared_encoding(content: bytes) -> str | None:
    declared = _DECLARED.match(content)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def parse_xml(text: str) -> Element:
    check_limit(text.count("<") - text.count("</"), _MOST_ELEMENTS, "XML elements")
    check_limit(text.count("="), _MOST_ATTRIBUTES, "XML attributes")
    scan_xml(text, builder := TreeBuilder())
    return builder.close()


def scan_xml(text: str, target: Any) -> None:
    """Call its `start`, `data` and `end`, as those of a `TreeBuilder`. Tags lose their prefixes.

    By SAX, since ElementTree refuses a prefix that an export never declared.
    """
    from xml.sax import ContentHandler, SAXException

    from defusedxml import DTDForbidden, sax

    vars(handler := ContentHandler()).update(
        startElement=lambda tag, attributes: target.start(tag.rpartition(":")[2], dict(attributes)),
        endElement=lambda tag: target.end(tag.rpartition(":")[2]),
        characters=target.data,
    )
    try:
        sax.parse(io.StringIO(text.lstrip()), handler, forbid_dtd=True)
    except DTDForbidden as error:
        if error.name.lower() == "html":
            raise InputError("this is a web page, which is not read; give the same as CSV or .xlsx") from None
        raise InputError(
            "XML with a document type or entities is not read; delete its <!DOCTYPE ...>"
        ) from None
    except (SAXException, UnicodeError) as error:
        raise InputError(f"not valid XML: {error.__context__ or error}") from None
