"""Turn bytes into text. A code page leaves no mark, so it is judged by the words it gives.

charset-normalizer is not used: it needs running prose, and misreads far more of the files whose
only letters beyond ASCII are in a few names.
"""

import codecs
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import islice

from engine.case.faults import CaseError, Fault
from engine.case.reading.notes import quoted
from engine.case.reading.raw_table import CONTROL, composed

_ADVICE = "save it as CSV UTF-8"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_CELL = re.compile(rb'[^,;\t"\r\n]+')
_WORD = re.compile(r"[^\W\d_]+|[^\x00-\x7f]")
_SIGNS = "\xa0€£¥°·±×²³µ§©®№–—‘’“”„«»…、。（）：，；／－％￥＃【】"
_CONVINCING = 0.7
_MOST_CELLS = 500
# In jamo: no doubled consonant first, and last at most one of the six usual final ones.
_PLAIN_SYLLABLE = re.compile(
    r"[\u1100\u1102\u1103\u1105-\u1107\u1109\u110b\u110c\u110e-\u1112][\u1161-\u1175]"
    r"[\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?"
)
_FEWEST_SYLLABLES = 3


def _latin(alphabets: str, words: list[str]) -> list[float]:
    """Accents are few in a word, and belong to one language or to its neighbours."""

    def score(word: str, alphabet: str) -> float:
        accents = {letter for letter in word.lower() if not letter.isascii()} - {"\u0307"}
        plain = sum(map(str.isascii, word))
        if not _well_cased(word) or (len(word) > 1 and plain * 4 < len(word)):
            return 0
        return 1 if accents <= set(alphabet) else 0.75 if accents <= set(alphabets) else 0

    scores = ([score(word, alphabet) for word in words] for alphabet in alphabets.split())
    return max(scores, key=sum)


def _script(letters: str, vowels: str, words: list[str]) -> list[float]:
    """A word keeps to its script, and has vowels unless it is an abbreviation."""

    def score(word: str) -> float:
        if not (_well_cased(word) and re.fullmatch(f"[{letters}]+", word, re.IGNORECASE)):
            return 0
        return 0.95 if word.istitle() and set(word.lower()) & set(vowels) else 0.8

    return [*map(score, words)]


def _ideographs(codec: str, common: range, words: list[str]) -> list[float]:
    """Most characters come from the code page's block of common ones."""

    def score(word: str) -> float:
        if re.search(r"[a-z][^\x00-\x7f]|[^\x00-\x7f][a-z]", word) and len(word.encode()) < (
            len(word) + 4
        ):
            return 0  # one character among Latin letters is an accent and its neighbour
        codes = [int.from_bytes(c.encode(codec, "replace")) for c in word if not c.isascii()]
        return sum(1 if code in common else 0.4 for code in codes) / len(codes)

    return [*map(score, words)]


def _well_cased(word: str) -> bool:
    return word.isupper() or not any(c.isupper() and not c.isascii() for c in word[1:])


@dataclass(frozen=True)
class CodePage:
    """A legacy encoding, and how likely it finds each of some words, from 0 to 1."""

    codec: str
    title: str
    judge: Callable[[list[str]], list[float]]


_WESTERN = "äöüßé àâçéèêëîïôùûœ áéíóúñüºª ãõáàâçéêíóôú åäöé æøåé àèéìòù áðéíóúýþæö"
_CENTRAL = "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíľĺňóôšťúýž áéíóöőúüű ăâîşţ čćđšž"
_CODE_PAGES = (
    CodePage("cp1252", "Windows-1252 (Western European)", partial(_latin, _WESTERN)),
    CodePage("gb18030", "GBK (Chinese)", partial(_ideographs, "gb2312", range(0xB0A1, 0xD7FA))),
    CodePage("cp950", "Big5 (Chinese)", partial(_ideographs, "cp950", range(0xA440, 0xC67F))),
    CodePage("cp1250", "Windows-1250 (Central European)", partial(_latin, _CENTRAL)),
    CodePage("cp1254", "Windows-1254 (Turkish)", partial(_latin, "çğıöşüâ")),
    CodePage("cp1251", "Windows-1251 (Cyrillic)", partial(_script, "а-яёєіїґ", "аеиоуыэюяі")),
    CodePage("cp1253", "Windows-1253 (Greek)", partial(_script, "Ά-ώ", "άέήίόύώ")),
    CodePage("cp932", "Shift JIS (Japanese)", partial(_ideographs, "cp932", range(0x815B, 0x9873))),
    CodePage("cp949", "Windows-949 (Korean)", partial(_ideographs, "cp949", range(0xB0A1, 0xC8FF))),
)


def code_pages(files: Iterable[bytes]) -> list[CodePage]:
    """Return the code pages that fit best all those files that are not Unicode, if any fits.

    The files are judged together, so that a name reads the same in each of them.
    """
    cells: dict[bytes, None] = {}
    for data in files:
        if not data.isascii() and _unicode_codec(data) is None:
            found = (cell[0] for cell in _CELL.finditer(data) if not cell[0].isascii())
            cells |= dict.fromkeys(islice(found, _MOST_CELLS))
    sample = b"\n".join(cell for cell in cells if len(cell) < 1000)
    scores = {page: _score(page, sample) for page in _CODE_PAGES} if sample else {}
    best = max([*scores.values(), _CONVINCING])
    tied = [page for page, score in scores.items() if score >= best - 1e-9]
    return sorted(tied, key=lambda page: not _is_plain_korean(sample.decode(page.codec)))


def decode(name: str, data: bytes, pages: list[CodePage]) -> tuple[str, list[str]]:
    """Return a file's text and the notes on it. `pages` come from `code_pages`."""
    codec = _unicode_codec(data)
    try:
        text = data.decode(codec or (pages[0].codec if pages else "utf-8"))
    except UnicodeDecodeError as error:
        cause = (
            f"is not {codec.upper().removesuffix('-SIG')} text throughout"
            if codec
            else ("is not UTF-8 text, and its letters do not show which code page it uses")
        )
        row = data.count(b"\n", 0, error.start) + 1
        raise CaseError([Fault(name, row, None, f"{cause}; {_ADVICE}")]) from error
    text = text.removesuffix("\x1a")  # the end-of-file mark of DOS
    if control := CONTROL.search(text):
        row = text.count("\n", 0, control.start()) + 1
        raise CaseError([Fault(name, row, None, f"holds a control character; {_ADVICE}")])
    if codec:
        wide = not codec.startswith("utf-8")
        return composed(text), [f"the text is read as {codec[:6].upper()}"] * wide
    return composed(text), [_code_page_note(data, pages)]


def _unicode_codec(data: bytes) -> str | None:
    for mark, codec in _MARKS.items():
        if data.startswith(mark):
            return codec
    start = data[:400]
    for codec, high in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high.count(0) * 2 > len(high):
            return codec
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _score(page: CodePage, sample: bytes) -> float:
    try:
        text = sample.decode(page.codec)
    except UnicodeDecodeError:
        return 0
    words = [word for word in _WORD.findall(text) if not word.isascii() and word not in _SIGNS]
    if not words:
        return 1
    scores = page.judge(words)
    return sum(s * len(word) for s, word in zip(scores, words, strict=True)) / len("".join(words))


def _is_plain_korean(text: str) -> bool:
    """Korean always fits GBK too. But Chinese, read as Korean, soon gives a rare syllable."""
    letters = {letter for letter in text if letter.isalpha() and not letter.isascii()}
    plain = sum(bool(_PLAIN_SYLLABLE.fullmatch(unicodedata.normalize("NFD", c))) for c in letters)
    return plain >= max(_FEWEST_SYLLABLES, 0.9 * len(letters))


def _code_page_note(data: bytes, pages: list[CodePage]) -> str:
    cell = next(cell[0] for cell in _CELL.finditer(data) if not cell[0].isascii())
    first, *others = (cell.decode(page.codec, "replace") for page in pages)
    rivals = [
        f"{page.title} would give {quoted(other)}"
        for page, other in zip(pages[1:], others, strict=True)
        if other != first
    ]
    though = f", though {' and '.join(rivals)}" if rivals else ""
    return (
        f"the text is read as {pages[0].title}, which gives {quoted(first)}{though}; "
        f"if that is wrong, {_ADVICE}"
    )
