"""Our made-up page for the tutorial. To typeset it again: python tests/docs/example_page.py"""

import runpy
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
METHOD = (
    "If growth follows von Bertalanffy's curve, the length at one age lies on a straight line "
    "against the length a year before. The slope gives K, and the line meets the diagonal at the "
    "limiting length. This program is for the NEC PC-8801."
)
LISTING = """\
10 REM GROWTH CURVE, FOR THE PC-8801
20 INPUT "NUMBER OF AGES";N
30 DIM X(N),E(N)
40 FOR I=1 TO N
50 PRINT "LENGTH AT AGE";I;:INPUT X(I)
60 NEXT I
70 FOR I=1 TO N-1
80 SX=SX+X(I):SY=SY+X(I+1)
90 XX=XX+X(I)*X(I):XY=XY+X(I)*X(I+1)
100 NEXT I
110 M=N-1
120 B=(M*XY-SX*SY)/(M*XX-SX*SX)
130 IF B<=0 OR B>=1 THEN 220
140 K=-LOG(B):LM=(SY-B*SX)/M/(1-B):D=LM-X(1)
150 PRINT "K =";K
160 PRINT "LIMIT =";LM
170 FOR I=1 TO N
180 E(I)=LM-D*EXP(-K*(I-1))
190 PRINT USING "AGE ## ####.#";I;E(I)
200 NEXT I
210 END
220 PRINT "GROWTH DOES NOT SLOW DOWN"
"""
EXAMPLE = (
    "Example. Mean lengths at ages 1 to 6 were 112, 187, 243, 281, 310 and 329 mm. They give "
    "K = 0.3318 and a limit of 380.3 mm. The curve passes through 112.0, 187.8, 242.1, 281.1, "
    "309.1 and 329.2 mm."
)

if __name__ == "__main__":
    typeset = runpy.run_path(str(ROOT / "tests" / "scan" / "typeset.py"))

    def paragraph(text):
        return [(typeset["SERIF"], row) for row in textwrap.wrap(text, 72)]

    rows = [*paragraph(METHOD), "", *LISTING.splitlines(), "", *paragraph(EXAMPLE)]
    page = typeset["scanned"](typeset["draw"]([rows], width=47), skew=0.7)
    page = page.point(lambda grey: 255 * (grey > 165))
    page.convert("1").save(ROOT / "docs/examples/growth/page.pdf", dpi=(300, 300))
    small = page.resize((page.width // 2, page.height // 2))
    small.quantize(16).save(ROOT / "docs/images/growth-page.png", optimize=True)
