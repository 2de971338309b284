"""Bytes to text, by what a file says of its encoding, or else by what its bytes show."""

import codecs
import re
from contextlib import suppress

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Programs give the name of a standard, and write their system's larger code page.
_SUPERSETS = {
    **dict.fromkeys(("gb2312", "gbk", "x_gbk", "cp936", "windows_936"), "gb18030"),
    **dict.fromkeys(("shift_jis", "sjis", "x_sjis", "windows_31j", "windows_932"), "cp932"),
    **dict.fromkeys(("euc_kr", "ks_c_5601_1987", "windows_949", "x_windows_949"), "cp949"),
    "big5": "cp950",
}

_HEAD = 200  # This many bytes are looked at.
_ZERO_SHARE = 0.2  # Digits and Western letters in UTF-16 are half zeros, and other text has none.


def wide_encoding(data: bytes) -> str | None:
    """Name the codec if a byte-order mark or zero bytes show UTF-16 or UTF-32; else None."""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    head = data[:_HEAD]
    if encoding is None and head.count(0) > _ZERO_SHARE * len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return encoding


def decode(data: bytes, declared: str | None = None) -> str:
    if encoding := wide_encoding(data):
        return data.decode(encoding, "replace")
    name = (declared or "").lower().replace("-", "_")
    # Text in another encoding is hardly ever valid UTF-8, so that is tried whatever is declared.
    for encoding in ("utf-8-sig", _SUPERSETS.get(name, name)):
        with suppress(ValueError, LookupError):
            if not encoding.startswith(("utf_16", "utf_32")):
                return data.decode(encoding)
    # A run of high bytes is East Asian, and read as Western it would be full of ½ and ².
    if re.search(rb"[\x80-\xff]{4}", data):
        for encoding in ("gbk", "cp932", "cp949"):
            with suppress(ValueError):
                return data.decode(encoding)
    # Digits are the same in every code page, so which one it is hardly matters.
    return data.decode("cp1252", "replace")
