"""The words that publishers use for months, periods and the roles of columns."""

from __future__ import annotations

import re
import unicodedata

# Where two languages share an abbreviation, the earlier one has it.
_MONTH_NAMES = """
january february march april may june july august september october november december
janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre
januar februar marz april mai juni juli august september oktober november dezember
janner feber maerz april mai juni juli august september oktober november desember
enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre
gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre
janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro
januari februari maart april mei juni juli augustus setiembre oktober november december
januari februari marts april maj juni juli augusti september oktober november december
styczen luty marzec kwiecien maj czerwiec lipiec sierpien wrzesien pazdziernik listopad grudzien
stycznia lutego marca kwietnia maja czerwca lipca sierpnia wrzesnia pazdziernika listopada grudnia
leden unor brezen duben kveten cerven cervenec srpen zari rijen listopad prosinec
tammikuu helmikuu maaliskuu huhtikuu toukokuu kesakuu heinakuu elokuu syyskuu lokakuu marraskuu joulukuu
ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie
januar februar marcius aprilis majus junius julius augusztus szeptember oktober november december
январь февраль март апрель маи июнь июль август сентябрь октябрь ноябрь декабрь
января февраля марта апреля мая июня июля августа сентября октября ноября декабря
ocak subat mart nisan mayis haziran temmuz agustos eylul ekim kasim aralik
januari februari maret april mei juni juli agustus september oktober nopember desember
ιανουαριοσ φεβρουαριοσ μαρτιοσ απριλιοσ μαιοσ ιουνιοσ ιουλιοσ
αυγουστοσ σεπτεμβριοσ οκτωβριοσ νοεμβριοσ δεκεμβριοσ
"""


def _months() -> dict[str, int]:
    names = [(name, at % 12 + 1) for at, name in enumerate(_MONTH_NAMES.split())]
    months = {"mrz": 3, "mrt": 3} | dict(names)
    for name, month in names:
        for length in (3, 4, 5):
            months.setdefault(name[:length], month)
    june_or_july = ("jui", "cer", "cerv", "cerve", "ιου")
    return {name: month for name, month in months.items() if name not in june_or_july}


# "DJF" is dated by its middle month, to which climate records give the year.
MONTHS = {"djfmamjjasondj"[at : at + 3]: at + 1 for at in range(12)} | _months()
ROMAN = {name: at + 1 for at, name in enumerate("i ii iii iv v vi vii viii ix x xi xii".split())}  # noqa: SIM905
_ORDINALS = (
    "first premier erstes primer primo primeiro",
    "second deuxieme zweites segundo secondo",
    "third troisieme drittes tercer terzo terceiro",
    "fourth quatrieme viertes cuarto quarto",
)
ORDINALS = {name: str(at) for at, names in enumerate(_ORDINALS, 1) for name in names.split()}
INITIALS = re.compile("[JEG]FMAM[JG][JL]ASOND")

QUARTER = re.compile(
    r"q|qtr?|quart(er|al)?|t|trim(estre|estrul)?|k|kv(artal)?|kwart?aal|kwartał|vj|vierteljahr|negyedev|"
    r"ctvrtleti|neljannes|ketv(irtis)?|suku|quy|cet(urksnis)?|ceyrek|triwulan|кв(артал)?|季度?|四半期|분기|分期"
)
MONTH = re.compile(
    r"mm?|mo|mon|mth|months?|monate?|mois|mese?|maand|manad|maned|kuukausi|miesiac|mesic|mesiac|mj?esec|luna|honap|thang|bulan|menuo|menesis|kuu|месяц|月|월"
)
WEEK = re.compile(r"w|wk|week|kw|woche|semaine|semana|settimana|uge|uke|vecka")
HALF_YEAR = re.compile(
    r"h|s|hy|half|hj|halbjahr|halfjaar|halvar|połrocze|pololeti|felev|sem(ester|estre)?|полугодие"
)
DAY = re.compile(r"dd?|day|tag|jour|dia|giorno|dag|日")
TWO_MONTHS = re.compile(r"bim(estre)?|termin")
FOUR_MONTHS = re.compile(r"cuatrimestre|quadrimestre")
DAY_OF_YEAR = re.compile(r"doy|day of (the )?year|[jy]day")
YEAR = re.compile(r"y|yy|yyyy|yr|years?|jahr|annee|an|ano|anno|jaar|ar|rok|vuosi|年|년")
WHOLE_YEAR = re.compile(
    r"a01|annual( averag?e| avg)?|year|avg|average|total|jahr|jahresdurchschnitt|annee|anual"
)
FILLER = re.compile(
    r"de|del|of|st|nd|rd|th|er|e|eme|o|to|fye?|ye|fiscal|financial|cy|yr|year|ended|ending|"
    r"г|года?|年|年度|년|日|第|"
    r"p|r|prov(isional)?|prel(iminary)?|rev(ised)?|flash|est(imated?)?|"
    r"(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)day|tue|wed|thu|fri|sat|sun"
)

TIME = re.compile(
    rf"{YEAR.pattern}|{MONTH.pattern}|quarter|half( year)?|(fiscal|financial) year|fy|"
    r"dat[aeo]|datum|fecha|zeit|(time|obs\w*|ref\w*) (period|date)|"
    r"time|period[eo]?|per"
)
VALUE = re.compile(r"(obs(ervation)? ?|data ?)?value|valeur|wert|valore?|waarde")
RELEASE = re.compile(r".*\b(vintage|realtime start|released?|edition|publication|published|as of)\b.*")
FLAG = re.compile(
    r".*\b(status|flags?|conf|confidentiality|(foot)?notes?|comments?|obs com|symbol|updated?|decimals|"
    r"pre break|realtime end|terminated)\b.*"
)
CODE = re.compile(r".*\b(id|cdid|idbank|code|key|mnemonic|vector|ticker|stn|station|site no)")
IDENTITY = re.compile(r".*\b(country|geo|area|region|location|series|indicator|variable|id|key)\b.*")
SERIES = re.compile(r"series?|reihe")
GROUP = re.compile(r".*\b(quartile|group|class|category|sector|zone|district|state|age|type|level|rank)\b.*")
# Words that no table of months would have among its names or over them.
NOT_MONTHS = re.compile(
    r".*\b(north|south|east|west|central|other|world|europe|asia|africa|america|united|usa?|uk|china|japan|"
    r"india|germany|france|italy|spain|canada|brazil|australia|name|item|product|industry|city|company)\b.*"
)
# Under these the months would have been recognised, had they been months.
YEAR_ABROAD = re.compile(
    r"gads|metai|aasta|yil|ev|godina|leto|viti|anul|any|urtea|tahun|mwaka|год|година|рік|ετοσ|年份|연도"
)
UNIT = re.compile(r"(bbk )?(units?( of measure| measure| eng)?|uom|einheit|unite|unidad)")
COLLECTION = re.compile(r"collection month")
# Headings in languages that write 1.234 for a thousand and more.
DECIMAL_COMMA = re.compile(
    r".*\b(periodo|periode|tempo|tiempo|fecha|ano|anno|annee|mes|mese|mois|trimestre|valor|valore|valeur|datum|zeit|jahr|"
    r"monat|quartal|wert|jaar|maand|perioden|tid|tarih|rok)\b.*"
)
TITLE = re.compile(r"(series )?(title|name|label|libelle|description|titel)")


def plain(text: str) -> str:
    """Lower case without accents."""
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", text)
        text = unicodedata.normalize("NFC", "".join(c for c in parts if not unicodedata.combining(c)))
    return text.casefold().replace("ı", "i")


def means(heading: str, *meanings: re.Pattern[str]) -> bool:
    words = " ".join(re.findall(r"[^\W_]+", plain(heading[:80])))
    return any(meaning.fullmatch(words) for meaning in meanings)
