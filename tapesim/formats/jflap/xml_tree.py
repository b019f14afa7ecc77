"""XML as a tree whose elements know their lines. Entities are refused, never expanded."""

from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl

import attrs
from defusedxml.common import DefusedXmlException
from defusedxml.expatreader import create_parser

from tapesim.formats.errors import malformed
from tapesim.formats.limits import MAX_ELEMENTS, MAX_XML_DEPTH


@attrs.define(eq=False)
class Element:
    tag: str
    attributes: AttributesImpl
    line: int
    children: list["Element"] = attrs.Factory(list)
    text: str = ""

    def child(self, tag: str) -> "Element | None":
        return next((child for child in self.children if child.tag == tag), None)


def parse_xml(text: str, file: str) -> dict[str, Element]:
    """The first element with each tag, in the order of the file, so the root comes first."""
    if text.count("<") - text.count("</") > MAX_ELEMENTS:
        raise malformed(file, 1, f"at most {MAX_ELEMENTS:,} elements")
    body = text.lstrip()
    tree = _TreeBuilder(file, text.count("\n", 0, len(text) - len(body)))
    try:
        # Given text rather than bytes, the parser ignores the declared encoding.
        tree.parser.feed(body)
        tree.parser.close()
    except SAXParseException as error:
        line = tree.skipped_lines + (error.getLineNumber() or 1)
        raise malformed(file, line, f"well-formed XML ({error.getMessage()})") from None
    except DefusedXmlException:
        raise malformed(file, tree.line, "XML without entities or external references") from None
    except UnicodeError:
        raise malformed(file, tree.line, "XML with only valid characters") from None
    return tree.first


class _TreeBuilder(ContentHandler):
    def __init__(self, file: str, skipped_lines: int) -> None:
        super().__init__()
        self.file = file
        self.skipped_lines = skipped_lines
        self.first: dict[str, Element] = {}
        self.open: list[tuple[Element, list[str]]] = []
        self.parser = create_parser()
        self.parser.setContentHandler(self)

    @property
    def line(self) -> int:
        return self.skipped_lines + (self.parser.getLineNumber() or 1)

    def startElement(self, name: str, attributes: AttributesImpl) -> None:
        element = Element(name, attributes, self.line)
        if len(self.open) >= MAX_XML_DEPTH:
            raise malformed(self.file, self.line, f"elements nested at most {MAX_XML_DEPTH} deep")
        if self.open:
            self.open[-1][0].children.append(element)
        self.first.setdefault(name, element)
        self.open.append((element, []))

    def characters(self, content: str) -> None:
        self.open[-1][1].append(content)

    def endElement(self, name: str) -> None:
        element, pieces = self.open.pop()
        element.text = "".join(pieces)
