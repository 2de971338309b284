"""The words by which people name the parts of a plan, in the languages that we know.

Each list is of patterns for a whole word, in lower case and without accents.
"""

import re
import unicodedata
from enum import Enum
from functools import lru_cache


class LineRole(Enum):
    """What a line stands for."""

    UNKNOWN = "unknown"
    WALL = "wall"
    HOLE = "hole"
    OPENING = "door or window"
    FIXTURE = "fixture or furniture"
    HATCH = "hatch"
    NOTE = "note"
    """Anything that does not stand on the floor: lettering, dimensions, roofs, foundations."""


def folded(text: str) -> str:
    """Return the text in lower case and without accents, for comparing names."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def _words(patterns: str, unspaced: str = "") -> re.Pattern[str]:
    """Compile a list of words. The ``unspaced`` ones are for scripts that do not part words."""
    whole = rf"(?<![^\W\d_])(?:{'|'.join(patterns.split())})(?:e?s|e?n)?(?![^\W\d_])"
    return re.compile("|".join([whole, *unspaced.split()]))


HOLE = _words(
    r"hole drain\w* gully waste pipe column cols pillar post pier cut-?out island shaft duct "
    r"chimney \w*abfluss \w*ablauf loch \w*rohr saule stutze insel schacht trou siphon bonde tuyau "
    r"poteau colonne ilot desague sumidero tubo columna pilar scarico pilastro afvoer kolom ralo "
    r"слив труба колонн\w*",
    "地漏 排水 柱 배수 기둥",
)
_FIXTURE = (
    r"furn\w* fixt\w* pfix \w*fixture fitting sanit\w* sanr plumb\w* case casework cabinet\w* "
    r"millwork joinery counter\w* worktop appl appliance eqpm equip\w* bathtub tub basin sink "
    r"washbasin vanity bidet bed sofa couch table desk chair wardrobe rug mat carpet stove cooker "
    r"fridge washer radiator \w*mobel moebel moblierung einrichtung ausstattung \w*wanne "
    r"waschbecken mobili\w* meuble baignoire lavabo mueble banera inodoro arred\w* meubel\w* "
    r"moveis meble мебель сантех\w*"
)
FIXTURE = _words(_FIXTURE, "家具 洁具 衛生 가구")
_FIXTURE_BLOCK = _words("bath wc toilet shower lav lavatory dusche douche ducha")
_NOTE = _words(
    r"\w*dims? dimension\w* anno\w* anntext note text\w* txt label letter\w* glyph font tag iden "
    r"symb\w* title\w* ttlb legend grid axis axes cent(?:er|re)line sect section leader arrow "
    r"roof\w* overhang truss beam joist rafter header lintel ceiling clng ovhd overhead "
    r"foundation fndn footing footer ftng stem slab footprint elec\w* light\w* lite hvac site tree "
    r"plant \w*massung bemassung\w* masse beschriftung achse dach\w* fundament\w* decke unterzug "
    r"cote cotation toit\w* fondation cota acot\w* eje cubierta ciment\w* quot[ae] fondazion[ei] "
    r"maat\w* fundering размер\w* оси текст фундамент",
    "标注 尺寸 文字 轴 基础 寸法 基礎 通り芯 치수",
)
_OPENING = _words(
    r"\w*door\w* swing window\w* win glaz\w* opening opng \w*tur tuer \w*fenster porte fenetre "
    r"puerta ventana porta finestr[ae] infissi janela deur raam ramen kozijn drzwi okn[ao] "
    r"двер\w* окн\w*",
    "门 窗 門 窓 建具 창호",
)
_WALL = _words(
    r"\w*wall partition prtn \w*wand \w*waende mauer\w* mur cloison muro pared tabique muri "
    r"paret[ei] tramezz[oi] parede alvenaria muur muren scian[ay] vagg\w* стен\w* перегород\w*",
    "墙 牆 壁 벽",
)
BATHROOM = _words(
    r"\w*bath\w* wc toilet\w* lav lavatory en-?suite shower restroom powder bad badezimmer dusche "
    r"bain sdb bano aseo bagno banheiro badkamer lazienka ванная санузел",
    "卫生间 浴 トイレ 욕실 화장실",
)
ROOM = _words(
    r"\w*room master kitchen hall\w* lounge living dining study office entry foyer lobby corridor "
    r"closet pantry laundry utility garage porch store storage landing \w*zimmer kuche flur diele "
    r"cuisine chambre salon sejour entree cocina dormitorio cucina camera keuken кухня спальня "
    + BATHROOM.pattern.replace(" ", ""),
    "室 厅 房 厨 실",
)

# The first that matches decides, so that "A-WALL-DIMS" is a note and "wall cabinets" furniture.
_ROLES = {
    LineRole.NOTE: _NOTE,
    LineRole.HOLE: HOLE,
    LineRole.FIXTURE: FIXTURE,
    LineRole.OPENING: _OPENING,
    LineRole.WALL: _WALL,
}


@lru_cache(maxsize=4096)
def role_of(name: str, is_block: bool = False) -> LineRole:
    """Return what the name of a layer, block, group or class says its lines are.

    A block called "bath" is the tub, though a layer of that name is not.
    """
    # AutoCAD puts an attached file's name before its layers', with | or $0$.
    own = re.split(r"\||\$\d+\$", name[-200:])[-1]
    words = folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", own))
    found = [role for role, pattern in _ROLES.items() if pattern.search(words)]
    if LineRole.WALL in found and LineRole.OPENING in found and re.search(r"\band\b|[&+]", words):
        return LineRole.WALL
    if not found and is_block and _FIXTURE_BLOCK.search(words):
        return LineRole.FIXTURE
    return found[0] if found else LineRole.UNKNOWN
