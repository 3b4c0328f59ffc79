"""Where the tidying of a text would make it another program than Twelf or Elpi read."""

import re
import unicodedata

from strictum.core.errors import InputError, Place, Source
from strictum.documents.notation.sources import tidied

_LONE_RETURN = re.compile(r"%[^\n\r]*(\r)(?!\r*\n)\s*?\S")
_STRING = re.compile(r'"(?:[^"\\\n]|\\.)*"')
_WORD = re.compile(r'[^\s:.,;()\[\]{}%"\\]+')


def check_respelling(source: Source, system: str, warnings: list[str]) -> None:
    """A file with no other line ends than carriage returns only gets a warning."""
    written = source.as_written

    def place(start: int) -> Place:
        return Place(source, at := len(tidied(written[:start])), at + 1)

    if found := _LONE_RETURN.search(written):
        cause = f"a lone carriage return ends this comment here, but not in {system}"
        if "\n" in written:
            raise InputError(cause, place(found.start(1)))
        warnings.append(f"{place(found.start(1))}: {cause}")
    if written.isascii():
        return
    spellings: dict[str, str] = {}
    for found in (*_STRING.finditer(written), *_WORD.finditer(written)):
        text, composed = found[0], unicodedata.normalize("NFC", found[0])
        is_comment = "%" in written[written.rfind("\n", 0, found.start()) + 1 : found.start()]
        is_changed = found.re is _STRING and tidied(text) != text
        if not is_comment and (is_changed or spellings.setdefault(composed, text) != text):
            cause = (
                f"{system} tells {text!a} from {tidied(text)!a}, which Unicode takes for the same"
            )
            raise InputError(cause, place(found.start()))
