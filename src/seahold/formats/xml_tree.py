"""XML as a small tree whose elements know their line.

Names are kept in lower case and without their prefix. Writers disagree on namespaces and often
leave a prefix undeclared, and the formats read here do not need them.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, Locator

from defusedxml import DefusedXmlException, sax

from seahold.core.errors import InputError

MAX_DEPTH = 100
MAX_ELEMENTS = 1_000_000

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>")
_CUT_SHORT = ("no element found", "unclosed token", "unclosed CDATA section")


@dataclass(slots=True)
class Element:
    """A tag with its attributes, text and children, and the line on which it starts."""

    tag: str
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list[Element] = field(default_factory=list)

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def all(self, tag: str) -> list[Element]:
        """The children of that name."""
        return [child for child in self.children if child.tag == tag]

    def text_of(self, tag: str) -> str:
        """The text of the first child of that name, if there is one."""
        return next((child.text for child in self.children if child.tag == tag), "")

    def within(self, *tags: str) -> Iterator[Element]:
        """The outermost elements of those names at any depth, in file order."""
        for child in self.children:
            if child.tag in tags:
                yield child
            elif child.children:
                yield from child.within(*tags)


def parse_xml(text: str, source: Path | str) -> Element:
    """The root element. Entities are refused: they can fill memory or pull in other files."""
    # The text is decoded already. Without its declaration, blank lines may also lead it.
    if declaration := _DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    builder = _Builder(source)
    try:
        sax.parse(io.StringIO(text), builder)
    except SAXParseException as error:
        cause = f"is not valid XML: {error.getMessage()}"
        if error.getMessage() in _CUT_SHORT:
            cause = "the XML ends too soon. The file may be cut short"
        elif "invalid token" in cause:
            cause += ". In a name, write & as &amp; and < as &lt;"
        raise InputError(cause, source, f"line {error.getLineNumber()}") from None
    except DefusedXmlException:
        cause = "declares XML entities or an outside DTD, which are not read. Remove its DOCTYPE"
        raise InputError(cause, source) from None
    return builder.document.children[0]


class _Builder(ContentHandler):
    """Grows the tree from the SAX parser's events, noting each element's line."""

    def __init__(self, source: Path | str) -> None:
        super().__init__()
        self.document = Element("", {}, 0)
        self._source = source
        self._open: list[tuple[Element, list[str]]] = [(self.document, [])]
        self._count = 0

    def setDocumentLocator(self, locator: Locator) -> None:
        self._line = locator.getLineNumber

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        attributes = {key.lower(): value for key, value in attrs.items()}
        element = Element(name.rpartition(":")[2].lower(), attributes, self._line() or 0)
        self._count += 1
        cause = None
        if len(attributes) < len(attrs):
            cause = "an attribute appears twice, in different letter case"
        elif len(self._open) > MAX_DEPTH:
            cause = f"the XML is nested too deeply: the limit is {MAX_DEPTH} levels"
        elif self._count > MAX_ELEMENTS:
            cause = f"too many XML elements: the limit is {MAX_ELEMENTS:,}"
        if cause:
            raise InputError(cause, self._source, element.place)
        self._open[-1][0].children.append(element)
        self._open.append((element, []))

    def characters(self, content: str) -> None:
        self._open[-1][1].append(content)

    def endElement(self, name: str) -> None:
        element, pieces = self._open.pop()
        element.text = "".join(pieces).strip()
