"""Writes trendlab/reading/letter_pairs.txt from the translated messages of a Linux system.

Run as `python count_letters.py /usr/share/locale > letter_pairs.txt`.
"""

import gettext
import math
import re
import sys
from collections import Counter
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from string import ascii_lowercase

from trendlab.reading.code_pages import lower

LANGUAGES = {
    "cp1252": "de:äöüß fr:àâçéèêëîïôùûœ es:áéíñóúü pt:àáâãçéêíóôõú it:àèéìòù ca:àçèéíïòóúü nl:éèëïö da:åæøé "
    "nb:åæøé sv:åäöé fi:äö is:áðéíóúýþæö",
    "cp1250": "cs:áčďéěíňóřšťúůýž sk:áäčďéíĺľňóôŕšťúýž pl:ąćęłńóśźż hu:áéíóöőúüű ro:ăâîşţ hr:čćđšž sl:čšž",
    "cp1254": "tr:âçğıöşü",
    "cp1257": "lt:ąčęėįšųūž lv:āčēģīķļņšūž et:äõöüšž",
}


def words(folder):
    for path in sorted(folder.glob("LC_MESSAGES/*.mo")):
        with suppress(OSError, ValueError, IndexError), path.open("rb") as file:
            if not path.name.startswith(("iso_", "xkeyboard")):
                text = " ".join(gettext.GNUTranslations(file)._catalog.values())
                # The code page has only the older forms of Romanian's letters.
                yield from re.findall(r"[^\W\d_]+", lower(text).replace("ș", "ş").replace("ț", "ţ"))


def costs(folder, letters):
    known = {word for word in words(folder) if set(word) <= set(letters)}
    pairs = Counter(pair for word in known for pair in pairwise(f"_{word}_"))
    for first in letters:
        total = sum(pairs[first, second] + 0.5 for second in letters)
        yield "".join(str(min(round(-math.log((pairs[first, each] + 0.5) / total)), 9)) for each in letters)


if __name__ == "__main__":
    print("# Page, language, letters (_ ends a word), and for each letter -ln of the chance of each next.")
    for page, languages in LANGUAGES.items():
        for language, accents in (each.split(":") for each in languages.split()):
            letters = f"_{ascii_lowercase}{accents}"
            print(page, language, letters, *costs(Path(sys.argv[1], language), letters))
