"""Turn the bytes of a text file into UTF-8, whatever wrote them."""

import codecs
import re

from charset_normalizer import from_bytes

from .cells import quoted
from .log import Log

_MARKED = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýßœðþ"
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": "áäăąâćčçďđéěęíîĺľłńňóôöőŕřśšşťţúůüűýźžż",
    "mac_roman": _WESTERN,
    "cp1251": "а-яёіїєґ",
}
_UNDECODED = re.compile("[\udc80-\udcff]")


def to_utf8(data: bytes, log: Log) -> bytes:
    """Return the text as UTF-8 with plain line ends. A guess at the encoding is noted."""
    marked = next((name[:6] for name in _MARKED if data.startswith("\ufeff".encode(name))), "")
    encoding = marked or log.parameters.get("encoding") or _unmarked_utf16(data[:1000])
    log.parameters.serve("encoding")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        if encoding:
            data = data.decode(encoding).encode()
        elif len(re.findall(rb"[\x00-\x08\x0e-\x19]", data[:1000].rstrip(b"\0"))) > 30:
            raise log.error("this is neither text nor a workbook. Export the table as CSV or .xlsx.")
        elif not data.isascii():
            data = _guess(data, log).encode()
    except LookupError:
        raise log.error(f'"{encoding}" is not an encoding, such as utf-8, cp1252 or utf-16.') from None
    except UnicodeError:
        raise log.error(f'the text is not in the encoding {encoding}. Save it as "CSV UTF-8".') from None
    data = data.replace(b"\r\n", b"\n") if b"\r" in data else data
    return data.replace(b"\r", b"\n").replace(b"\0", b"").rstrip(b"\x1a")


def _unmarked_utf16(start: bytes) -> str:
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 3 > start.count(0) / 2:
            return name
    return ""


def _guess(data: bytes, log: Log) -> str:
    text = data.decode(errors="surrogateescape")
    if not _UNDECODED.search(text):
        return text
    lines = list(dict.fromkeys(line for line in data.splitlines() if not line.isascii()))[:500]
    fields = [field for line in lines for field in re.split(rb"[,;\t]", line) if not field.isascii()]
    sample = b"\n".join(fields)
    as_utf8 = sample.decode(errors="surrogateescape")
    shown, strays = _UNDECODED.subn(_windows_byte, as_utf8)
    sound = sum(not character.isascii() for character in as_utf8) - strays
    if sound > 3 * strays or (sound and _is_plausible(shown, "cp1252")):
        # Text pasted from an older file leaves single Windows bytes among the UTF-8.
        encoding, text = "UTF-8 mixed with cp1252", _UNDECODED.sub(_windows_byte, text)
    else:
        encoding = _code_page(sample)
        text, shown = (part.decode(encoding, "replace") for part in (data, sample))
    example = quoted([shown.splitlines()[0].strip('" ')])
    hint = log.hint("encoding", "cp1250" if encoding == "cp1252" else "cp1252")
    log.note(
        f"The file does not state its encoding. It was read as {encoding}, which gives {example}. If that "
        f'is wrong, save it as "CSV UTF-8", or name the encoding as in {hint}.'
    )
    return text


def _windows_byte(undecoded: re.Match[str]) -> str:
    return bytes([ord(undecoded[0]) - 0xDC00]).decode("cp1252", "replace")


def _code_page(sample: bytes) -> str:
    """Return the first code page in which the words are plausible, or else the statistical guess.

    Statistics alone are unreliable on the few accented words of a data file.
    """
    for encoding in _ALPHABETS:
        if _is_plausible(sample.decode(encoding, "replace"), encoding):
            return encoding
    best = from_bytes(sample, cp_isolation=[*_ALPHABETS, "cp1253", "cp1254", "cp932", "gbk", "cp949"]).best()
    return best.encoding if best else "cp1252"


def _is_plausible(text: str, encoding: str) -> bool:
    letters = _ALPHABETS[encoding]
    capitals = letters.replace("ß", "").upper()
    foreign = rf"[^\x00-\x7f{letters}{capitals}\xa0°ºªµ±²³¼½¾×·–—‘’“”…•€£§©®™«»´¿№]"
    inside_word = rf"[a-z{letters}][^\x00-\x7f{letters}\xa0’´–—…°][a-z{letters}]"
    # Latin alphabets scatter their accents among plain letters, and Cyrillic does not.
    unlike = f"(?i:[a-z][{letters}]|[{letters}][a-z])" if encoding == "cp1251" else r"[^\x00-\x7f\xa0]{4}"
    return not re.search(f"{foreign}|{inside_word}|{unlike}", text)
