"""The words of JFLAP's format that its reader and its writer share."""

TITLE = "JFLAP"
BLANK = "□"
ANY = "~"
MOVES = {"L": -1, "S": 0, "R": 1}
MAX_TAPES = 5
