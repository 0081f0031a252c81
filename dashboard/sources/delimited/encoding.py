"""Turn a text file's bytes into UTF-8."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from itertools import islice, pairwise

import pyarrow as pa

from dashboard.model.errors import UserError
from dashboard.sources.delimited.rows import as_one_cell
from dashboard.sources.remarks import Remarks, quoted

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# In order of how often spreadsheets save in them, which settles ties.
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "big5", "cp1254", "cp1253"),
    *("cp1255", "cp1256", "cp1257", "cp874", "mac_roman", "cp850", "koi8_r", "euc_jp"),
]
_ACCENTED_WORD = re.compile(rb"[A-Za-z ]{0,20}[\x80-\xff][\x40-\xff ]{0,200}")
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0-£¥§©-«®°-³µ·º-ÏÑ-Üß-ïñ-ü€–—‘’“”…•™œŠš]|[À-ü]{4}")
_BESIDE_LETTERS = re.compile(
    r"[\xa0°²®™–—‘’“”„«»…¿¡\u0300-\u036f\u0e31-\u0e4e\u3000-\u30ff\uff00-\uff20]"
)
_LETTER_SIGNS = {"MICRO", "MASCULINE", "FEMININE"}
_CONTROL = re.compile(rb"[\x00\x02-\x08\x0e-\x19]")


def to_utf8(data: bytes, encoding: str | None, remarks: Remarks) -> bytes:
    """The same text in UTF-8, with no byte-order mark and no DOS end-of-file mark."""
    if encoding:
        why = "as asked"
    elif encoding := next((name for mark, name in _MARKS.items() if data.startswith(mark)), None):
        why = "from its byte-order mark"
    elif encoding := _unmarked_utf16(data[:4096]):
        why = "from its pattern of zero bytes"
    elif len(_CONTROL.findall(data[:4096])) > len(data[:4096]) // 50:
        raise UserError("is not a text file. Save the table as CSV or Parquet.")
    elif _is_utf8(data):
        remarks.notes.append("Encoding: utf-8, since every byte fits it.")
        remarks.decided["encoding"] = "utf-8"
        return data.removesuffix(b"\x1a")
    else:
        encoding, why = _code_page(data, remarks), "as the best fit"
    remarks.notes.append(f"Encoding: {encoding}, {why}.")
    remarks.decided["encoding"] = encoding
    return _decode(data, encoding).lstrip("\ufeff").removesuffix("\x1a").encode(errors="replace")


def _is_utf8(data: bytes) -> bool:
    """Checked in place, where `bytes.decode` would copy the file."""
    try:
        as_one_cell(data, pa.large_string()).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 10 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(encoding, errors="ignore")
        line = before.count("\n") + 1
        raise UserError(
            f"line {line} is not valid {encoding}. Save the file again as UTF-8, "
            "or set encoding to the one it is in, such as cp1252."
        ) from error


def _code_page(data: bytes, remarks: Remarks) -> str:
    """The likeliest legacy encoding, judged on the words that are not plain ASCII."""
    words = list(dict.fromkeys(islice(_words_beyond_ascii(data), 5000)))
    if sum(map(_is_utf8, words)) >= len(words) / 2:
        return "utf-8"  # with damage, which decoding will point to
    sample = b" ".join(words[:500])
    western = sample.decode("cp1252", errors="replace")
    # A few scattered accents are too little text for statistics, and are nearly always Western.
    is_western = not _NOT_WESTERN.search(western) and not _oddities(western)
    encoding = "cp1252" if is_western else _best_fit(sample)
    remarks.warnings.append(
        f"The file is not UTF-8 and was read as {encoding}, which gives "
        f"{quoted(sample.decode(encoding, errors='replace'))}. If that looks wrong, set encoding."
    )
    return encoding


def _words_beyond_ascii(data: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(data):
        end = data.find(b"\n", start + 65536) + 1 or len(data)
        if not data[start:end].isascii():
            yield from _ACCENTED_WORD.findall(data, start, end)
        start = end


def _best_fit(sample: bytes) -> str:
    # Korean also decodes as Chinese, but Chinese all but never decodes as nothing but Hangul.
    if re.fullmatch(r"(?:[ -~]*[가-힣]){4,}[ -~]*", sample.decode("euc_kr", errors="replace")):
        return "cp949"
    # Imported here because most files are UTF-8.
    from charset_normalizer import from_bytes

    fits = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1, preemptive_behaviour=False)
    ranked = [
        (_oddities(str(fit)), round(fit.chaos - fit.coherence / 2, 1), _CODE_PAGES.index(name))
        for fit in fits
        for name in fit.could_be_from_charset
        if name in _CODE_PAGES
    ]
    return _CODE_PAGES[min(ranked)[2]] if ranked else "cp1252"


def _oddities(text: str) -> int:
    """Signs of a wrong code page: a symbol, late capital or odd alphabet inside a word."""
    count = 0
    for pair in pairwise(text):
        if pair[0].isascii() and pair[1].isascii():
            continue
        if all(map(str.isalpha, pair)):
            scripts = {unicodedata.name(letter, "?").split()[0] for letter in pair}
            mixed = "LATIN" in scripts and len(scripts) > 1 and not scripts & _LETTER_SIGNS
            count += mixed or "HALFWIDTH" in scripts or (pair[0].islower() and pair[1].isupper())
        elif any(map(str.isalpha, pair)):
            sign = pair[1] if pair[0].isalpha() else pair[0]
            count += not sign.isascii() and not _BESIDE_LETTERS.match(sign)
    return count
