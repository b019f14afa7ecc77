"""The papers that the algorithms come from, as `tapesim list` names them.

FCT: Farach-Colton and Tsai, "On the complexity of computing prime tables".
BORWEIN: Borwein, "On the complexity of calculating factorials".
UGUR_THOMPSON: Ugur and Thompson, "The p-sized partitioning algorithm for fast computation of
factorials of numbers".
"""

FCT = "Farach-Colton and Tsai"
BORWEIN = "Borwein"
UGUR_THOMPSON = "Ugur and Thompson"
